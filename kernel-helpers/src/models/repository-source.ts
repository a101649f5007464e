import { PhysiobookError } from '../errors';
import { EMBEDDED_ORIGIN } from '../net/embedded';
import { fileInWorkspace, isKnownRepository, isWebAddress } from '../repository/addresses';
import { fetchFile, pinnedAddress } from '../repository/fetch-model';
import type { Web } from '../repository/web';
import { percentDecoded } from '../text';
import type { ModelSource } from './model-files';

/** A model's file decides what is imported, so it must not be able to send requests wherever it likes. */
function checkImport(url: URL, importer: string): void {
  const from = isWebAddress(importer) ? new URL(importer).origin : undefined;
  if (url.origin === from || isKnownRepository(url) || (from === undefined && url.origin === EMBEDDED_ORIGIN)) return;
  throw new PhysiobookError(
    'imports are fetched only from the same server, the public repository, and those that you have signed in to. Download it, and give its path.',
  );
}

export function repositorySource(web: Web): ModelSource {
  const pinned = new Map<string, string>();
  return {
    handles: isWebAddress,

    async fetch(location, importer) {
      if (importer !== undefined) checkImport(new URL(location), importer);
      const address =
        importer === undefined || fileInWorkspace(location) || /\/(e|exposure)\//.test(location)
          ? await pinnedAddress(web, location)
          : location;
      pinned.set(location, address);
      const [file, { origin, pathname }] = [fileInWorkspace(address), new URL(address)];
      const place = file
        ? { root: `${file.workspace} ${file.revision}`, segments: file.path.split('/') }
        : { root: origin, segments: pathname.split('/').map(percentDecoded) };
      return { ...place, ...(await fetchFile(web, address)) };
    },

    resolve(href, base) {
      const [from, reference] = [pinned.get(base) ?? base, href.replaceAll('\\', '/')];
      return URL.canParse(reference, from) ? new URL(reference, from).href : href;
    },
  };
}
