import { Dialog } from '@jupyterlab/apputils';
import { PathExt } from '@jupyterlab/coreutils';
import type { Contents } from '@jupyterlab/services';
import React, { useEffect, useMemo, useState, type ReactElement } from 'react';
import { call } from '../gateway';
import { messageOf, type CurationCheck } from '../library';
import { ask } from '../parts/dialog';
import { element } from '../parts/dom';
import { labelled, textField, webLink } from '../parts/labelled';
import type { ItemRegistry } from '../parts/registry';
import { serverLabel } from '../parts/server-panel';
import { checkDialog } from './check-dialog';
import { Alert, Button } from './controls';
import type { Editing } from './editing';
import { EntryForm } from './entry-form';
import { EntryTree } from './entry-tree';
import { Frame } from './frame';
import { isMismatch, outlineOf, readManifest, type CuratedCopy, type Manifest, type Outline } from './library';
import { serverFolder } from './server-folder';

export interface Lab {
  contents: Contents.IManager;
  checks: ItemRegistry<CurationCheck>;
  openMetadata(path: string): void;
  showExposure(address: string): void;
}

/** The latest outcome of something that takes time. The one before stays on show meanwhile. */
function useLoaded<T>(editing: Editing, load: () => Promise<T> | undefined, inputs: unknown[]): T | undefined {
  const [value, setValue] = useState<T>();
  useEffect(() => {
    let isCurrent = true;
    load()?.then(
      (loaded) => isCurrent && setValue(loaded),
      (error: unknown) => isCurrent && editing.report(error),
    );
    return () => void (isCurrent = false);
  }, inputs);
  return value;
}

function verdictOf(
  { exposure, isCurated, repository }: CuratedCopy,
  outline: Outline,
): { text: string; kind: 'success' | 'warning' } {
  if (isCurated)
    return {
      kind: 'success',
      text: `This is the curated copy: a curator has published "${exposure?.title}" from this manifest, and every file matches.`,
    };
  if (!exposure)
    return {
      kind: 'warning',
      text: `This manifest has made no exposure that you can see on ${serverLabel(repository)}. Its flags are claims.`,
    };
  const reason =
    exposure.state !== 'published'
      ? `It is ${exposure.state}, so its flags are claims until a curator publishes it.`
      : outline.entries.some(isMismatch)
        ? 'But files here differ, so this is not the curated copy.'
        : 'But not every file can be verified by a checksum.';
  return { kind: 'warning', text: `This manifest made the exposure "${exposure.title}". ${reason}` };
}

/** Gives the exposure's address, unless the user gives up at the one step that the public repository has only as a web page. */
async function exposeManifest(path: string, repository: string | undefined): Promise<string | undefined> {
  const { exposure, manualStep } = await call('expose', { path, repository });
  if (!manualStep) return exposure;
  const address = textField();
  const steps = element(
    'p',
    { className: 'pb-message' },
    'The files are pushed. ',
    webLink(manualStep, 'Start the exposure on the repository'),
    ', and paste the address that this leads to. The rest is then filled in for you.',
  );
  if (!(await ask('Expose', [steps, labelled('Address', address)], Dialog.okButton({ label: 'Build' }))))
    return undefined;
  return (await call('expose', { path, repository, exposure: address.value })).exposure;
}

export function ManifestEditor({ editing, lab, visits }: { editing: Editing; lab: Lab; visits: number }): ReactElement {
  const { graph, context } = editing;
  const folderPath = PathExt.dirname(context.path);
  const [selected, select] = useState('');
  const [chosen, choose] = useState('embedded');
  const [looks, setLooks] = useState(0);
  const [isBusy, setBusy] = useState(false);
  const [verified, setVerified] = useState<{ copy: CuratedCopy; text: string | undefined }>();

  const manifest = useMemo((): Manifest | string | undefined => {
    try {
      return graph && readManifest(graph);
    } catch (error) {
      return messageOf(error);
    }
  }, [graph]);
  const repositories = useLoaded(editing, () => call('repositories', undefined), []);
  const folder = useLoaded(editing, () => serverFolder(lab.contents, folderPath), [folderPath, visits, looks]);
  const outline = useLoaded(
    editing,
    () => (typeof manifest === 'object' && folder ? outlineOf(manifest, folder, folder.metadata) : undefined),
    [manifest, folder],
  );
  if (typeof manifest !== 'object' || !outline || !folder)
    return (
      <Frame editing={editing}>
        {typeof manifest === 'string' ? <Alert text={manifest} /> : graph && <p className="pb-message">Loading…</p>}
      </Frame>
    );

  const repository = folder.workspace ? undefined : chosen;
  /** The hub is asked about the file, so that is saved first. */
  const onSaved = (action: () => Promise<void>) => async (): Promise<void> => {
    setBusy(true);
    try {
      if (editing.isChanged) await context.save();
      await action();
      setVerified({
        copy: await call('findCurated', { path: context.path, repository }),
        text: editing.graph?.file.text,
      });
    } catch (error) {
      editing.report(error);
    }
    setLooks((count) => count + 1);
    setBusy(false);
  };
  const expose = async (): Promise<void> => {
    const address = await exposeManifest(context.path, repository);
    if (address) lab.showExposure(address);
  };
  const check = (): Promise<void> => {
    const present = new Set(folder.files);
    const files = manifest.entries.map(({ path }) => path).filter((path) => present.has(path));
    return checkDialog(editing, manifest, { path: folderPath, files, read: folder.read }, lab.checks.items);
  };
  const actions = (
    <>
      <Button disabled={isBusy} onClick={check}>
        Check
      </Button>
      {repository && (
        <select aria-label="Repository" value={chosen} onChange={({ target }) => choose(target.value)}>
          {repositories?.map((name) => (
            <option key={name} value={name}>
              {serverLabel(name)}
            </option>
          ))}
        </select>
      )}
      <Button disabled={isBusy} onClick={onSaved(async () => {})}>
        Verify
      </Button>
      <Button disabled={isBusy} onClick={onSaved(expose)}>
        Expose
      </Button>
    </>
  );
  const shown = outline.entries.find(({ path }) => path === selected) ?? outline.entries[0];
  const isVerdictCurrent =
    verified && verified.text === graph?.file.text && !(verified.copy.isCurated && outline.entries.some(isMismatch));
  return (
    <Frame editing={editing} actions={actions}>
      {outline.problems.map((problem) => (
        <Alert key={problem} text={problem} />
      ))}
      {isVerdictCurrent && <Alert {...verdictOf(verified.copy, outline)} />}
      <div className="pb-split">
        <EntryTree editing={editing} entries={outline.entries} selected={shown.path} select={select} />
        <EntryForm
          key={shown.path}
          editing={editing}
          manifest={manifest}
          shown={shown}
          checksums={(path) =>
            call('checksums', { path: PathExt.join(folderPath, path) }).finally(() => setLooks((count) => count + 1))
          }
          openMetadata={(path) => lab.openMetadata(PathExt.join(folderPath, path))}
        />
      </div>
    </Frame>
  );
}
