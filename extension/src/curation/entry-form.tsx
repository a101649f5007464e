import { Dialog } from '@jupyterlab/apputils';
import React, { type ReactElement } from 'react';
import { ask } from '../parts/dialog';
import { box } from '../parts/dom';
import { chip, flagText } from '../parts/flags';
import { message } from '../parts/pane';
import { Adder, Alert, Button, Labelled, Section, TextInput } from './controls';
import type { Editing } from './editing';
import {
  MODEL_METHOD,
  addEntry,
  folderOf,
  moveEntry,
  removeEntry,
  setChecksums,
  setDefaultPage,
  setEntryText,
  setFlag,
  type Checksums,
  type Entry,
  type EntryText,
  type Manifest,
  type OutlineEntry,
} from './library';

const PREFIX = 'urn:pmr2:curation:';
const USUAL_FLAGS = ['expert checked: true', 'expert checked: false', 'units checked: matched', 'valid: true'];
const METHODS = [MODEL_METHOD, 'PMR1 Style Exposure', 'Module Overview Exposure', 'Folder', 'Exposure'];

/** The reverse of `flagText`. */
const urnOf = (text: string): string =>
  /^urn:/i.test(text) ? text : PREFIX + text.replace(/\s*:\s*/g, ':').replace(/\s+/g, '_');

interface Props {
  editing: Editing;
  manifest: Manifest;
  shown: OutlineEntry;
  /** As the file is now. */
  checksums(path: string): Promise<Checksums>;
  openMetadata(path: string): void;
}

function Flags({ editing, manifest, entry }: Pick<Props, 'editing' | 'manifest'> & { entry: Entry }): ReactElement {
  const { path, flags } = entry;
  const inherited = path === '' ? [] : (manifest.entries.find((other) => other.path === folderOf(path))?.flags ?? []);
  const dropped = inherited.filter(({ urn }) => !flags.some((flag) => flag.urn === urn));
  const set = (urn: string, isOn: boolean): boolean => editing.apply((graph) => setFlag(graph, path, urn, isOn));
  return (
    <Section title="Curation flags">
      <table className="pb-table">
        <tbody>
          {flags.map(({ urn, from }) => (
            <tr key={urn}>
              <td title={urn}>{flagText(urn)}</td>
              <td className="pb-note">{from === path ? 'set here' : `from ${from || 'the root'}`}</td>
              <td>
                <Button label={`Remove ${flagText(urn)}`} onClick={() => set(urn, false)}>
                  ×
                </Button>
              </td>
            </tr>
          ))}
          {dropped.map(({ urn, from }) => (
            <tr key={urn}>
              <td title={urn}>
                <s>{flagText(urn)}</s>
              </td>
              <td className="pb-note">{`from ${from || 'the root'}, and removed here`}</td>
              <td>
                <Button label={`Restore ${flagText(urn)}`} onClick={() => set(urn, true)}>
                  ↺
                </Button>
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      <Adder
        editing={editing}
        action="Add flag"
        fields={[{ label: 'Flag, such as expert checked: true', options: USUAL_FLAGS }]}
        edit={([text]) =>
          (graph) =>
            setFlag(graph, path, urnOf(text), true)
          }
      />
    </Section>
  );
}

export function EntryForm({ editing, manifest, shown, checksums, openMetadata }: Props): ReactElement {
  const { path, state, isFolder } = shown;
  const entry = manifest.entries.find((candidate) => candidate.path === path);
  const withChecksums = (edit: typeof setChecksums): Promise<unknown> =>
    checksums(path).then(
      (sums) => editing.apply((graph) => edit(graph, path, sums)),
      (error: unknown) => editing.report(error),
    );
  if (!entry) {
    return (
      <div className="pb-form">
        <h2>{path}</h2>
        <p>The manifest does not list this file, so an exposure will not show it.</p>
        <Button onClick={() => withChecksums(addEntry)}>Add to the manifest</Button>
      </div>
    );
  }

  const refresh = async (): Promise<void> => {
    const claim =
      entry.flags.length > 0
        ? 'This claims that these flags hold for the file as it is now:'
        : 'This records the file as it is now. It has no flags.';
    const flags = box('pb-chips', ...entry.flags.map(({ urn }) => chip(flagText(urn), urn)));
    if (
      await ask(
        `Refresh the checksums of ${path}?`,
        [message(claim), flags],
        Dialog.warnButton({ label: 'Renew the claim' }),
      )
    )
      await withChecksums(setChecksums);
  };
  const text = (field: EntryText, name: string): ReactElement => {
    const wording = field === 'method' ? { text: entry.method, reference: undefined } : entry[field];
    const source = wording.reference
      ? `, from ${wording.reference.path}#${wording.reference.id}`
      : !wording.text && shown[field]
        ? ', generated'
        : '';
    return (
      <Labelled name={name + source}>
        <TextInput
          editing={editing}
          label={name}
          value={wording.text ?? ''}
          placeholder={shown[field]}
          isLong={field === 'description'}
          list={field === 'method' ? 'pb-methods' : undefined}
          write={(graph, typed) =>
            typed === '' && wording.reference ? graph : setEntryText(graph, path, field, typed)
          }
        />
      </Labelled>
    );
  };
  const siblings = path === '' ? [] : (manifest.entries.find((other) => other.path === folderOf(path))?.children ?? []);
  const move = (by: number, name: string): ReactElement => {
    const other = siblings[siblings.indexOf(entry) + by] as Entry | undefined;
    return (
      <Button disabled={!other} onClick={() => editing.apply((graph) => moveEntry(graph, path, (other as Entry).path))}>
        {name}
      </Button>
    );
  };
  const pages = manifest.entries.filter((other) => !other.isFolder && other.path.startsWith(path && `${path}/`));
  return (
    <div className="pb-form">
      <h2>{path || 'The exposure'}</h2>
      {state === 'changed' && (
        <Alert kind="warning" text="This file has changed since it was curated, so its flags may no longer hold." />
      )}
      {state === 'missing' && <Alert text="This file is missing. Restore it, or take it off the list." />}
      {path !== '' && (
        <div className="pb-line">
          {(state === 'changed' || state === 'unchecked') && <Button onClick={refresh}>Refresh checksums</Button>}
          {move(-1, 'Move up')}
          {move(1, 'Move down')}
          {state !== 'missing' && /\.(cellml|xml|rdf)$/i.test(path) && (
            <Button onClick={() => openMetadata(path)}>Edit metadata</Button>
          )}
          <Button onClick={() => editing.apply((graph) => removeEntry(graph, path))}>Unlist</Button>
        </div>
      )}
      {text('title', 'Title')}
      {text('description', 'Description')}
      {text('method', 'Method')}
      <datalist id="pb-methods">
        {METHODS.map((method) => (
          <option key={method}>{method}</option>
        ))}
      </datalist>
      {isFolder && (
        <Labelled name="Default page">
          <select
            aria-label="Default page"
            value={entry.defaultPage ?? ''}
            onChange={({ target: { value } }) =>
              editing.apply((graph) => setDefaultPage(graph, path, value || undefined))
            }
          >
            <option value="">A plain index</option>
            {pages.map((page) => (
              <option key={page.path} value={page.path}>
                {page.path}
              </option>
            ))}
          </select>
        </Labelled>
      )}
      <Flags editing={editing} manifest={manifest} entry={entry} />
      {entry.sha1 && <p className="pb-note">SHA-1 at curation: {entry.sha1}</p>}
    </div>
  );
}
