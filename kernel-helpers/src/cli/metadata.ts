import { openMetadata, type MetadataFile } from '../curating/metadata-file';
import { print } from './output';

function opened(path: string): MetadataFile {
  const file = openMetadata(path);
  for (const problem of file.problems) console.error(problem);
  return file;
}

export const showMetadata = (path: string): Promise<void> =>
  print(
    opened(path)
      .statements()
      .map((line) => `${line}\n`),
  );

export function changeMetadata(
  change: 'add' | 'remove',
  path: string,
  subject: string,
  predicate: string,
  text: string,
): void {
  const file = opened(path);
  const isKnown = file.knows(subject);
  file[change](subject, predicate, text).save();
  if (!isKnown)
    console.error(`The statement is added, but nothing in ${path} has the id "${subject.slice(1)}". Check it.`);
}
