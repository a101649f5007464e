// The parts of the library that the two editors use.
export type * from '../../../kernel-helpers/src/curating/types';
export * from '../../../kernel-helpers/src/curation/actions';
export { fieldsOf, keywordStatements, nameFields, nameOf } from '../../../kernel-helpers/src/curation/description';
export { itemsAt, setText, statementsAt, textAt, type Field } from '../../../kernel-helpers/src/curation/fields';
export { idOf, variablesOf } from '../../../kernel-helpers/src/curation/ids';
export * from '../../../kernel-helpers/src/curation/manifest/edit';
export type { Checksums, CuratedFolder } from '../../../kernel-helpers/src/curation/manifest/folder';
export * from '../../../kernel-helpers/src/curation/manifest/manifest';
export * from '../../../kernel-helpers/src/curation/manifest/outline';
export { folderOf, nameIn } from '../../../kernel-helpers/src/curation/manifest/paths';
export {
  moveItem,
  removeStatements,
  replaceValue,
  withDependents,
} from '../../../kernel-helpers/src/curation/rdf/edit';
export type { Graph } from '../../../kernel-helpers/src/curation/rdf/graph';
export type { Statement } from '../../../kernel-helpers/src/curation/rdf/read-block';
export * from '../../../kernel-helpers/src/curation/rdf/terms';
