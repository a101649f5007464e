import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { childrenNamed } from '../cellml/xml/element';
import { setAttribute } from '../curation/xml/splices';
import { XmlFile } from '../curation/xml/xml-file';
import { pathOf } from '../files/local-files';
import { encodePath } from '../repository/addresses';
import { layOut, type ModelFile } from './model-files';

/** A server names the files, so no name may step out of the folder. */
const safeName = (name: string): string => name.replace(/[/\\:\p{Cc}]/gu, '_').replace(/^(\.{0,2}|\.git)$/i, '_');

/** Writes a model and its imports into a folder, and gives the model's path there. Only an import that would no longer be found is changed. */
export function saveModel(files: readonly ModelFile[], folder: string): string {
  const paths = layOut(files).map((segments) => segments.map(safeName).join('/'));
  files.forEach(({ bytes, imports }, i) => {
    const moved = new Map(
      [...imports].flatMap(([href, target]) => {
        const path = paths[files.findIndex(({ location }) => location === target)];
        const relative = path && posix.relative(posix.dirname(paths[i]), path);
        return !relative || relative === posix.normalize(pathOf(href)) ? [] : [[href, encodePath(relative)]];
      }),
    );
    mkdirSync(dirname(join(folder, paths[i])), { recursive: true });
    writeFileSync(
      join(folder, paths[i]),
      moved.size > 0 ? withImportsMoved(XmlFile.read(paths[i], bytes), moved) : bytes,
    );
  });
  return paths[0];
}

function withImportsMoved(file: XmlFile, moved: ReadonlyMap<string, string>): Uint8Array {
  const splices = childrenNamed(file.root, 'import').flatMap((element) =>
    element.attributes.flatMap((attribute) => {
      const href = attribute.name === 'href' ? moved.get(attribute.value.trim()) : undefined;
      return href === undefined ? [] : [setAttribute(file, element, attribute, href)];
    }),
  );
  return file.spliced(splices).bytes();
}
