// What a study was made from besides its origin, taken as it starts. Publishing needs it.
import { statSync } from 'node:fs';
import { rateSourceOf } from '../code/rate-model';
import { runningProgram, type Program } from '../code/running-program';
import { bundledSource } from '../code/user-code';
import { namedBytes, type NamedBytes } from '../files/local-files';
import { filesOfModel, type ModelFile } from '../models/model-files';
import type { CustomStep } from './custom';
import type { Study } from './study';

export interface StudyInputs {
  modelFiles: readonly ModelFile[];
  studyFile?: NamedBytes;
  table?: NamedBytes;
  /** The files that the steps' functions were exported from. */
  modules: NamedBytes[];
  /** The text of the functions that are no step, and so not in the origin. */
  otherFunctions: { rates?: string; summary?: string };
  program?: Program;
}

const studyFiles = new WeakMap<Study, NamedBytes>();

export const keepStudyFile = (study: Study, file: NamedBytes): void => void studyFiles.set(study, file);

export function inputsOf(study: Study): StudyInputs {
  const { model, genotypes, map, experiment, phenotypes, summary } = study;
  const functions = [
    ...[genotypes, map, experiment, ...phenotypes].map((step) => (Object(step) as Partial<CustomStep>).run),
    summary,
  ];
  const modules = new Set(functions.flatMap((code) => (code && 'module' in code ? [code.module] : [])));
  return {
    modelFiles: filesOfModel(model),
    studyFile: studyFiles.get(study),
    table: genotypes.design === 'table' && genotypes.file !== undefined ? namedBytes(genotypes.file) : undefined,
    // A module may be named without its extension, and is then recorded only as its bundle.
    modules: [...modules].filter(isFile).map(namedBytes),
    otherFunctions: {
      rates: rateSourceOf(model),
      summary:
        typeof summary === 'function'
          ? String(summary)
          : summary && ('module' in summary ? bundledSource(summary) : summary).source,
    },
    program: runningProgram(),
  };
}

const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
