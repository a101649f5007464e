import { PathExt } from '@jupyterlab/coreutils';
import type { Contents } from '@jupyterlab/services';
import { percentDecoded, type FileAccess } from '../library';
import { bytesOf } from '../parts/base64';

const OUTSIDE = /^([a-z][a-z0-9+.-]+:|\/|\.\.\/)/i;

const versionOf = ({ last_modified, size }: Contents.IModel): string => `${last_modified} ${size}`;

/** Reads a model's files from the Jupyter server, and remembers which versions it got. */
export class ServerFiles implements FileAccess {
  /** `undefined` for a file that could not be read. */
  private readonly versions = new Map<string, string | undefined>();

  constructor(private readonly contents: Contents.IManager) {}

  async read(path: string): Promise<Uint8Array> {
    if (OUTSIDE.test(path))
      throw new Error('it is outside the folder that JupyterLab shows. Copy it into that folder.');
    this.versions.set(path, undefined);
    const file = await this.contents.get(path, { type: 'file', format: 'base64', content: true }).catch(() => {
      throw new Error('there is no such file, or the server does not answer. Check the path.');
    });
    this.versions.set(path, versionOf(file));
    return bytesOf(file.content as string);
  }

  resolve(href: string, base: string): string {
    return /^([a-z][a-z0-9+.-]+:|\/)/i.test(href)
      ? href
      : PathExt.join(PathExt.dirname(base), percentDecoded(href).replaceAll('\\', '/'));
  }

  /** Whether a file that was asked for has changed, come or gone. */
  async haveChanged(): Promise<boolean> {
    const changes = [...this.versions].map(async ([path, version]) => {
      const now = await this.contents.get(path, { content: false }).then(versionOf, (error: { response?: Response }) =>
        // A server that is away says nothing about the file, and the model runs without it.
        error.response?.status === 404 ? undefined : version,
      );
      return now !== version;
    });
    return (await Promise.all(changes)).includes(true);
  }
}
