import { diffArrays, structuredPatch } from 'diff';
import React, { useState, type ReactElement, type ReactNode } from 'react';
import { Alert, Button } from './controls';
import type { Editing } from './editing';
import { sentencesOf } from './wording';

const KINDS: Readonly<Record<string, string | undefined>> = { '+': 'pb-added', '-': 'pb-removed' };

const Lines = ({ lines }: { lines: string[] }): ReactElement => (
  <>
    {lines.map((line, i) => (
      <div key={i} className={KINDS[line[0]]}>
        {line}
      </div>
    ))}
  </>
);

function Difference({ editing: { saved, graph } }: { editing: Editing }): ReactElement {
  const { hunks } = structuredPatch('', '', saved?.file.text ?? '', graph?.file.text ?? '', '', '', { context: 2 });
  const [before, after] = [saved, graph].map((one) => (one ? sentencesOf(one) : []));
  const changes = diffArrays(before, after).flatMap(({ added, removed, value }) =>
    added || removed ? value.map((line) => `${added ? '+' : '-'} ${line}`) : [],
  );
  return (
    <section className="pb-difference" aria-label="Pending changes">
      <p className="pb-message">
        {hunks.length === 0 ? 'There are no unsaved changes.' : 'Saving changes this, and nothing else:'}
      </p>
      <div className="pb-message">
        <Lines lines={changes} />
      </div>
      {hunks.length > 0 && (
        <details className="pb-section">
          <summary>The lines of the file</summary>
          {hunks.map(({ newStart, lines }) => (
            <pre key={newStart}>
              <div className="pb-note">Line {newStart}</div>
              <Lines lines={lines} />
            </pre>
          ))}
        </details>
      )}
    </section>
  );
}

/** What both editors have around their content: saving, undoing, faults, and the pending difference. */
export function Frame({
  editing,
  actions,
  children,
}: {
  editing: Editing;
  actions?: ReactNode;
  children: ReactNode;
}): ReactElement {
  const [showsChanges, setShowsChanges] = useState(false);
  return (
    <>
      <div className="pb-bar pb-toolbar">
        <Button disabled={!editing.isChanged} onClick={() => editing.context.save().catch(() => {})}>
          Save
        </Button>
        <Button disabled={!editing.canUndo} onClick={() => editing.undo()}>
          Undo
        </Button>
        <Button disabled={!editing.canRedo} onClick={() => editing.redo()}>
          Redo
        </Button>
        <button
          type="button"
          className="pb-button"
          aria-pressed={showsChanges}
          onClick={() => setShowsChanges(!showsChanges)}
        >
          Changes
        </button>
        <span className="pb-heading" />
        {actions}
      </div>
      {editing.trouble && <Alert text={editing.trouble} />}
      <div className="pb-editor-body">{children}</div>
      {showsChanges && <Difference editing={editing} />}
    </>
  );
}
