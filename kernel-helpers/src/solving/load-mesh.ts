import { generateMesh, type GeneratedMesh } from '../fields/mesh/generate';
import { checkMesh, type Mesh } from '../fields/mesh/mesh';
import type { MeshSpec } from '../fields/problem';
import { readTextFile } from '../files/local-files';
import { validate } from '../files/validate';
import { readMesh } from './resolve';
import * as schema from './schema';

/** Generates or reads a mesh, as a problem's "mesh" would. */
export function loadMesh(spec: MeshSpec): Mesh {
  const read = readMesh(validate(schema.mesh, spec, 'loadMesh', 'mesh'), (name) => ({
    name,
    text: readTextFile(name),
  }));
  const mesh = generateMesh(read as GeneratedMesh | Mesh);
  return checkMesh(mesh, mesh.shape);
}
