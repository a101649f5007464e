import type { NodalColumn } from '../solver';
import type { Mesh } from './mesh';

export interface WrittenField {
  name: string;
  components: number;
  /** Node after node. */
  values: ArrayLike<number>;
}

/** The columns as a mesh file holds them. Coordinates are the mesh's own; those of a body that has moved are one more field. */
export function writtenFields(
  mesh: Mesh,
  columns: readonly NodalColumn[],
  isMoved: boolean,
): { deformed?: WrittenField; scalars: WrittenField[] } {
  const moved = columns.filter(({ name }) => /^[xyz]$/.test(name));
  return {
    deformed: isMoved
      ? {
          name: 'deformed',
          components: 3,
          values: mesh.coordinates.map((_, at) => moved[at % 3].values[Math.floor(at / 3)]),
        }
      : undefined,
    scalars: columns
      .filter(({ name }) => !/^[xyz]$/i.test(name))
      .map(({ name, values }) => ({ name: name.replace(/\W/g, '.'), components: 1, values })),
  };
}
