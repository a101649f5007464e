import { LIMITS } from '../cellml/limits';
import { PhysiobookError } from '../errors';
import { pathOf } from '../files/local-files';
import { clientFor, type ServiceOptions, type SynapseClient } from '../synapse/client';
import { allowedName, isSynapseId } from '../synapse/limits';
import { versionedId } from '../synapse/protocol';
import type { ModelSource } from './model-files';

/** Models in a store. A location is an id, and for an import the path from that file's folder: `syn12/../parts/a.cellml`. */
export function synapseSource(options: ServiceOptions): ModelSource {
  async function follow(client: SynapseClient, [start, ...steps]: string[]): Promise<string> {
    let id: string | undefined = start;
    for (const [i, step] of steps.entries()) {
      if (step === '..') id = (await client.entity(id)).parentId;
      else id = await client.lookUp(id, allowedName(step));
      if (id === undefined)
        throw new PhysiobookError(`there is no ${steps.slice(1, i + 1).join('/')} beside ${start}. Upload it there.`);
    }
    return id;
  }

  return {
    handles: (location) => isSynapseId(location.split('/../')[0]),

    async fetch(location) {
      const client = clientFor(options);
      const id = versionedId(await client.entity(await follow(client, location.split('/'))));
      const segments = (await client.path(id)).map(({ name }) => name);
      return {
        root: client.service,
        segments,
        bytes: await client.read(id, LIMITS.fileBytes),
        entity: { service: client.service, id },
      };
    },

    resolve(href, base) {
      if (URL.canParse(href)) return /^https?:/i.test(href) ? href : `${base}/../${encodeURIComponent(href)}`;
      const steps = base.split('/');
      for (const step of ['..', ...pathOf(href).split(/[\\/]/)].filter((name) => name !== '' && name !== '.')) {
        if (step === '..' && steps.length > 1 && steps.at(-1) !== '..') steps.pop();
        else steps.push(step);
      }
      return steps.join('/');
    },
  };
}
