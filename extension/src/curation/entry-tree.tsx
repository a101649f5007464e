import React, { useState, type ReactElement } from 'react';
import { counted } from '../library';
import type { Editing } from './editing';
import { STATE_WORDS, folderOf, moveEntry, nameIn, type OutlineEntry } from './library';

interface Props {
  editing: Editing;
  entries: readonly OutlineEntry[];
  selected: string;
  select(path: string): void;
}

const isMovable = ({ path, state }: OutlineEntry): boolean => path !== '' && state !== 'unlisted';

/** The entries in their order. One can be dragged to the place of another in the same folder. */
export function EntryTree({ editing, entries, selected, select }: Props): ReactElement {
  const [dragged, setDragged] = useState<string>();
  const [target, setTarget] = useState<string>();
  const accepts = (entry: OutlineEntry): boolean =>
    dragged !== undefined && dragged !== entry.path && isMovable(entry) && folderOf(dragged) === folderOf(entry.path);
  const step = (event: React.KeyboardEvent, i: number): void => {
    const next = i + ({ ArrowUp: -1, ArrowDown: 1 }[event.key] ?? NaN);
    if (!entries[next]) return;
    event.preventDefault();
    select(entries[next].path);
    (event.currentTarget.parentElement?.children[next] as HTMLElement).focus();
  };
  return (
    <div className="pb-entries" role="tree" aria-label="Entries">
      {entries.map((entry, i) => {
        const { path, isFolder, title, state, flags } = entry;
        const depth = state === 'unlisted' ? 1 : path.split('/').filter(Boolean).length;
        return (
          <div
            key={path}
            role="treeitem"
            aria-level={depth + 1}
            aria-selected={path === selected}
            aria-label={path || 'Root'}
            tabIndex={path === selected ? 0 : -1}
            className={`pb-entry${path === target ? ' pb-drop' : ''}`}
            style={{ paddingLeft: 10 + 16 * depth }}
            draggable={isMovable(entry)}
            onClick={() => select(path)}
            onKeyDown={(event) => step(event, i)}
            onDragStart={({ dataTransfer }) => (dataTransfer.setData('text/plain', path), setDragged(path))}
            onDragOver={(event) => accepts(entry) && (event.preventDefault(), setTarget(path))}
            onDragLeave={() => setTarget(undefined)}
            onDragEnd={() => (setDragged(undefined), setTarget(undefined))}
            onDrop={(event) => (
              event.preventDefault(),
              editing.apply((graph) => moveEntry(graph, dragged as string, path))
            )}
          >
            <span className={`pb-row-text${isFolder ? ' pb-folder' : ''}`}>
              {path === '' ? title : state === 'unlisted' ? path : `${nameIn(path)}${isFolder ? '/' : ''}`}
            </span>
            {!isFolder && flags.length > 0 && <span className="pb-note">{counted(flags.length, 'flag')}</span>}
            {state && <span className={`pb-chip pb-state-${state}`}>{STATE_WORDS[state]}</span>}
          </div>
        );
      })}
    </div>
  );
}
