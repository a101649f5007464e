import { DisjointSets } from '../disjoint-sets';
import { findComponent, type CellmlDocument, type Component, type Connection, type Variable } from '../document';
import type { Findings, Place } from '../issues';
import { sectionOf } from '../namespaces';

/** One end of a mapping, and the interface that it faces the other with. */
interface End {
  id: string;
  variable: Variable;
  side: 'public' | 'private';
}

const facing = ({ variable, side }: End): string => variable[`${side}Interface`];

/** Checks that connections name what exists, and respect encapsulation and interfaces. */
export function checkConnections(document: CellmlDocument, findings: Findings): void {
  const check = new ConnectionCheck(document, findings);
  for (const connection of document.connections) check.connection(connection);
}

class ConnectionCheck {
  /** Pairs of components, and pairs of variables. */
  private readonly pairs = new Set<string>();
  private readonly supplied = new Set<string>();
  private readonly networks = new DisjointSets<string>();

  constructor(
    private readonly document: CellmlDocument,
    private readonly findings: Findings,
  ) {}

  connection({ place, components: names, pairs }: Connection): void {
    const [first, second] = names.map((name) => this.component(place, name));
    if (!first || !second) return;
    if (names[0] === names[1]) {
      return this.findings.invalid(
        place,
        this.rule('3.4.5.4', '2.15.3'),
        `${names[0]} is connected to itself. Name two components.`,
      );
    }
    if (this.isRepeat(names[0], names[1])) {
      this.findings.harmless(
        place,
        this.rule('3.4.5.4', '2.15.4'),
        `${names.join(' and ')} have two connections. Join them.`,
      );
    }
    const parents = names.map((name) => this.document.parents.get(name));
    const sides = names.map((name, i) => (parents[1 - i] === name ? 'private' : 'public'));
    const areHidden = parents[0] !== parents[1] && !sides.includes('private');
    if (areHidden) {
      this.findings.harmless(
        place,
        this.rule('3.4.6.4', '3.10.8'),
        `Encapsulation hides ${names[0]} from ${names[1]}. Connect only siblings, or a parent and its child.`,
      );
    }
    for (const pair of pairs) {
      const a = this.end(pair.place, first, names[0], pair.variables[0], sides[0]);
      const b = this.end(pair.place, second, names[1], pair.variables[1], sides[1]);
      if (!a || !b || areHidden) continue;
      if (this.isRepeat(a.id, b.id)) {
        this.findings.harmless(
          pair.place,
          this.rule('3.4.6.1', '2.16.3'),
          `${a.id} and ${b.id} are mapped twice. Remove the repeat.`,
        );
      } else if (this.document.version === '2.0') this.undirected(pair.place, a, b);
      else this.directed(pair.place, a, b);
    }
  }

  private component(place: Place, name: string): Component | undefined {
    const { components } = this.document;
    if (!components.has(name)) {
      this.findings.invalid(
        place,
        this.rule('3.4.5.2', '2.15.1'),
        `There is no component "${name}". Define or import it. ${this.findings.suggest(name, components)}`.trim(),
      );
    }
    return findComponent(this.document, name);
  }

  private end(
    place: Place,
    { variables }: Component,
    component: string,
    name: string,
    side: End['side'],
  ): End | undefined {
    const variable = variables.get(name);
    if (variable) return { id: `${component}/${name}`, variable, side };
    this.findings.invalid(
      place,
      this.rule('3.4.6.2', '2.16.1'),
      `Component ${component} has no variable "${name}". Declare it there. ${this.findings.suggest(name, variables)}`.trim(),
    );
    return undefined;
  }

  private directed(place: Place, a: End, b: End): void {
    const [source, target] = facing(a) === 'in' ? [b, a] : [a, b];
    const rule = this.rule('3.4.6.4');
    if (facing(source) !== 'out' || facing(target) !== 'in') {
      const describe = (end: End): string => `${end.id} (${end.side}_interface="${facing(end)}")`;
      this.findings.harmless(
        place,
        rule,
        `${describe(a)} is mapped to ${describe(b)}. Make one "out" and the other "in".`,
      );
    } else if (this.supplied.has(target.id)) {
      this.findings.harmless(place, rule, `${target.id} takes its value from two variables. Keep one mapping.`);
    } else this.supplied.add(target.id);
  }

  private undirected(place: Place, a: End, b: End): void {
    for (const end of [a, b]) {
      if (facing(end) === 'open') continue;
      this.findings.harmless(
        place,
        this.rule('', '3.10.7'),
        `${end.id} is mapped through a ${end.side} interface that it lacks. Add "${end.side}" to its interface.`,
      );
    }
    if (!this.networks.join(a.id, b.id)) {
      this.findings.harmless(
        place,
        this.rule('', '3.10.5'),
        `${a.id} and ${b.id} are already connected through other variables. Remove this mapping.`,
      );
    }
  }

  private isRepeat(a: string, b: string): boolean {
    const { size } = this.pairs;
    return this.pairs.add(a < b ? `${a} ${b}` : `${b} ${a}`).size === size;
  }

  private rule(inVersion1: string, inVersion2?: string): string {
    return sectionOf(this.document.version, inVersion1, inVersion2);
  }
}
