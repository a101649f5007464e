import type { CellmlDocument } from './document';
import type { Findings } from './issues';
import { sectionOf } from './namespaces';
import { attribute, childrenNamed, type XmlElement } from './xml/element';

/** Checks every hierarchy of a document, and returns the parent of each encapsulated component. */
export function readEncapsulation(document: CellmlDocument, findings: Findings): Map<string, string> {
  const encapsulation = new Hierarchy('encapsulation', document, findings);
  const hierarchies = new Map([['encapsulation', encapsulation]]);
  for (const element of childrenNamed(document.root, document.version === '2.0' ? 'encapsulation' : 'group')) {
    checkNames(element, document, findings);
    for (const name of document.version === '2.0' ? ['encapsulation'] : hierarchiesOf(element, document, findings)) {
      const hierarchy = hierarchies.get(name) ?? new Hierarchy(name, document, findings);
      hierarchies.set(name, hierarchy);
      hierarchy.addGroup(element);
    }
  }
  return new Map([...encapsulation.parents].map(([child, [parent]]) => [child, parent]));
}

const nameOf = (reference: XmlElement): string => attribute(reference, 'component') ?? '';

function checkNames(element: XmlElement, document: CellmlDocument, findings: Findings): void {
  for (const reference of childrenNamed(element, 'component_ref')) {
    const name = nameOf(reference);
    if (!document.components.has(name)) {
      findings.invalid(
        reference,
        sectionOf(document.version, '6.4.3.3', '2.14.1'),
        `There is no component "${name}". Define or import it. ${findings.suggest(name, document.components)}`.trim(),
      );
    }
    checkNames(reference, document, findings);
  }
}

/** The hierarchies that a group adds to. A relationship from another namespace has no rules to check. */
function hierarchiesOf(group: XmlElement, { version }: CellmlDocument, findings: Findings): string[] {
  const hierarchies: string[] = [];
  const seen = new Set<string>();
  for (const reference of childrenNamed(group, 'relationship_ref')) {
    const relationship = reference.attributes.find(({ name }) => name === 'relationship');
    const name = attribute(reference, 'name');
    if (!relationship) {
      findings.invalid(
        reference,
        sectionOf(version, '6.4.2.1'),
        '<relationship_ref> has no relationship attribute. Add one.',
      );
      continue;
    }
    const kind = attribute(reference, 'relationship');
    if (kind === 'encapsulation' && name !== undefined) {
      findings.harmless(
        reference,
        sectionOf(version, '6.4.2.4'),
        'An encapsulation cannot have a name. Remove the name.',
      );
    }
    const key = `${relationship.namespace} ${relationship.value} ${name}`;
    if (seen.has(key))
      findings.harmless(
        reference,
        sectionOf(version, '6.4.2.5'),
        'This group already has this relationship. Remove the repeat.',
      );
    else if (kind === 'encapsulation') hierarchies.push(kind);
    else if (kind === 'containment') hierarchies.push(name === undefined ? kind : `${kind} "${name}"`);
    seen.add(key);
  }
  return [...new Set(hierarchies)];
}

class Hierarchy {
  readonly parents = new Map<string, string[]>();
  private readonly withChildren = new Set<string>();

  constructor(
    private readonly name: string,
    private readonly document: CellmlDocument,
    private readonly findings: Findings,
  ) {}

  addGroup(group: XmlElement): void {
    const inGroup = new Set<string>();
    for (const top of childrenNamed(group, 'component_ref')) {
      if (this.document.version !== '2.0' && childrenNamed(top, 'component_ref').length === 0) {
        this.fault(top, `${nameOf(top)} has no children in this ${this.name}. Give it some, or remove it.`, false);
      }
      this.add(top, undefined, inGroup);
    }
  }

  private add(reference: XmlElement, parent: string | undefined, inGroup: Set<string>): void {
    const name = nameOf(reference);
    const children = childrenNamed(reference, 'component_ref');
    if (parent !== undefined || this.document.version === '2.0') {
      const parents = this.parents.get(name) ?? [];
      // Containment may overlap between groups; encapsulation may not.
      if (inGroup.has(name) || (this.name === 'encapsulation' && parents.length > 0)) {
        const hasTwoParents = parent !== undefined && parents.some((other) => other !== parent);
        this.fault(reference, `${name} appears twice in the ${this.name}. Keep one.`, hasTwoParents);
      }
      inGroup.add(name);
      if (parent !== undefined && this.contains(name, parent)) {
        this.fault(reference, `${name} is inside itself in the ${this.name}. Break the cycle.`, true);
      } else if (parent !== undefined) this.parents.set(name, [...parents, parent]);
    }
    if (children.length > 0 && this.withChildren.has(name)) {
      this.fault(
        reference,
        `The children of ${name} in the ${this.name} are declared in two places. Join them.`,
        false,
      );
    }
    if (children.length > 0) this.withChildren.add(name);
    for (const child of children) this.add(child, name, inGroup);
  }

  private contains(ancestor: string, name: string): boolean {
    const reached = new Set([name]);
    for (const next of reached) for (const parent of this.parents.get(next) ?? []) reached.add(parent);
    return reached.has(ancestor);
  }

  /** Only encapsulation bears on the mathematics. */
  private fault(place: XmlElement, message: string, isAmbiguous: boolean): void {
    const weight = isAmbiguous && this.name === 'encapsulation' ? 'invalid' : 'harmless';
    this.findings[weight](place, sectionOf(this.document.version, '6.4.3.2', '2.14.1'), message);
  }
}
