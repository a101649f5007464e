import type { Content } from '../files/hashes';
import type { StudyInputs } from '../study/inputs';
import type { Origin } from '../study/origin';
import { phenotypeName } from '../study/spec';
import type { StudyOutputs } from './outputs';
import type { Work } from './publisher';
import { recordStudy } from './record';

export function studyWork(
  origin: Origin,
  inputs: StudyInputs | undefined,
  outputs: StudyOutputs,
  extras: [string, Content][],
): Work {
  const { definition, steps } = origin;
  const phenotypes = steps.phenotypes.map(phenotypeName);
  return {
    ...recordStudy(origin, inputs),
    program: inputs?.program,
    name:
      inputs?.studyFile?.name.replace(/\.json$/i, '') ?? `${definition.name} - ${phenotypes.slice(0, 4).join(', ')}`,
    model: definition.name,
    generated: [...outputs.files(), ...extras],
    annotations: {
      design: steps.genotypes.design,
      experiment: steps.experiment.kind === 'plugin' ? steps.experiment.name : steps.experiment.kind,
      phenotypes: phenotypes.slice(0, 10).map((name) => name.slice(0, 50)),
      individuals: outputs.individuals,
      failures: outputs.failures,
    },
  };
}
