import { PathExt } from '@jupyterlab/coreutils';
import type { Contents } from '@jupyterlab/services';
import type { SourceEntry } from '../library';
import { base64Of } from '../parts/base64';

/** Saves the files of a plugin's entry in a new folder below `parent`, and gives that folder. Nothing is overwritten. */
export async function saveEntry(
  contents: Contents.IManager,
  { title, files }: SourceEntry,
  parent: string,
): Promise<string> {
  const stray = files.find(({ path }) => path.split('/').some((name) => /^$|^\.|[\\:]/.test(name)));
  if (stray)
    throw new Error(`The entry has a file "${stray.path}", which is no plain relative path. Tell its source's author.`);
  const data = await Promise.all(files.map((file) => file.read()));
  const exists = (path: string): Promise<boolean> =>
    contents.get(path, { content: false }).then(
      () => true,
      (error: { response?: Response }) => (error.response?.status === 404 ? false : Promise.reject(error)),
    );
  const ensure = async (path: string): Promise<void> => {
    if (path === '' || (await exists(path))) return;
    await ensure(PathExt.dirname(path));
    await contents.save(path, { type: 'directory' });
  };
  const wanted = PathExt.join(
    parent,
    title
      .replace(/[^\p{L}\p{N}]+/gu, ' ')
      .trim()
      .slice(0, 80) || 'model',
  );
  let folder = wanted;
  for (let count = 2; await exists(folder); count++) folder = `${wanted} (${count})`;
  for (const [i, content] of data.entries()) {
    const path = PathExt.join(folder, files[i].path);
    await ensure(PathExt.dirname(path));
    const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
    await contents.save(path, { type: 'file', format: 'base64', content: base64Of(bytes) });
  }
  return folder;
}
