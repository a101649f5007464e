import { lineage } from '../provenance/lineage';
import { provJson } from '../provenance/prov-json';
import { print } from './output';

export async function lineageCommand(id: string, flags: { service?: string }): Promise<void> {
  await print([`${JSON.stringify(provJson(await lineage(id, flags)), null, 2)}\n`]);
}
