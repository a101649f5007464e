import { Explorer } from '../explorer/explorer';
import { FieldView } from '../field/field-view';
import type { View } from '../library';
import type { Host } from '../simulation/host';
import { SimulationView } from '../simulation/view';
import type { ModelContent, ResultContent, SolutionContent } from './content';

export const builtInViews = (host: Host): View[] => [
  {
    id: 'physiobook:simulation',
    label: 'Simulation',
    subject: 'model',
    create({ definition, place }: ModelContent) {
      const view = Object.assign(new SimulationView(host), { place });
      void view.load(definition);
      return view;
    },
  },
  {
    id: 'physiobook:explorer',
    label: 'Explorer',
    subject: 'result',
    create: (result: ResultContent) => new Explorer(result, host),
  },
  {
    id: 'physiobook:field',
    label: 'Field',
    subject: 'solution',
    create: ({ outline, layers }: SolutionContent) => new FieldView(outline, layers, host),
  },
];
