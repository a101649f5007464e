import type {
  CellmlDocument,
  Component,
  Connection,
  Import,
  Interface,
  Reset,
  UnitsDefinition,
  Variable,
} from './document';
import { readEncapsulation } from './groups';
import { fatalError, type Findings, type Place, type SourceFile } from './issues';
import { MathReader } from './mathml';
import { CELLML_VERSIONS, CMETA, MATHML, XLINK, sectionOf } from './namespaces';
import { isReal } from './numbers';
import { readReactions } from './reactions';
import { PREFIXES, standardUnits } from './units';
import { checkStructure } from './validate/structure';
import { attribute, childrenNamed, type XmlElement } from './xml/element';
import { parseXml } from './xml/parse';

const WEB_PAGE = /<!doctype\s+html|<html[\s>]/i;

/** Reads one file, and reports each fault that shows without its imports. */
export function readDocument(source: SourceFile, findings: Findings): CellmlDocument {
  const start = source.text.slice(0, 4096).replace(/<!--[^]*?(-->|$)/g, '');
  if (WEB_PAGE.test(start.split(/<(?:\w+:)?model[\s>]/, 1)[0])) {
    throw fatalError(
      { source, offset: 0 },
      'file',
      'This is a web page (HTML), not a CellML model. Download the raw file instead of saving the page that shows it.',
    );
  }
  const root = parseXml(source);
  const version = CELLML_VERSIONS.get(root.namespace);
  if (root.name !== 'model' || !version) {
    throw fatalError(
      root,
      'file',
      `The root element is <${root.name}> in ${root.namespace || 'no namespace'}. A CellML file starts with <model> in one of ${[...CELLML_VERSIONS.keys()].join(', ')}.`,
    );
  }
  checkStructure(root, version, findings);
  const document: CellmlDocument = {
    root,
    version,
    name: attribute(root, 'name') ?? '',
    imports: [],
    units: new Map(),
    components: new Map(),
    connections: [],
    parents: new Map(),
  };
  new DocumentReader(document, findings).read();
  return document;
}

/** A required attribute. The check of the structure has reported it if it is missing. */
const required = (element: XmlElement, name: string): string => attribute(element, name) ?? '';

class DocumentReader {
  constructor(
    private readonly document: CellmlDocument,
    private readonly findings: Findings,
  ) {}

  read(): void {
    const { document } = this;
    for (const element of childrenNamed(document.root, 'import')) this.import(element);
    for (const element of childrenNamed(document.root, 'units')) this.units(element, document.units);
    const components = childrenNamed(document.root, 'component').map((element) => this.component(element));
    document.parents = readEncapsulation(document, this.findings);
    for (const component of components) this.mathematics(component);
    document.connections = childrenNamed(document.root, 'connection').flatMap((element) => this.connection(element));
  }

  private define<T extends { place: Place }>(names: Map<string, T>, element: XmlElement, entry: T, rule: string): void {
    const name = required(element, 'name');
    const earlier = names.get(name)?.place;
    if (!earlier) names.set(name, entry);
    else {
      const { line } = earlier.source.locate(earlier.offset);
      this.findings.invalid(
        element,
        rule,
        `The ${element.name} "${name}" is already defined on line ${line}. Rename or remove one.`,
      );
    }
  }

  private import(element: XmlElement): void {
    const from: Import = { place: element, href: attribute(element, 'href', XLINK) ?? '' };
    if (from.href) this.document.imports.push(from);
    else this.findings.invalid(element, this.rule('9.4.1', '2.2.1'), '<import> names no file. Add xlink:href.');
    for (const place of childrenNamed(element, 'component')) {
      const entry = { place, from, reference: required(place, 'component_ref') };
      this.define(this.document.components, place, entry, this.rule('3.4.2.2', '2.4.1'));
    }
    for (const place of childrenNamed(element, 'units')) {
      this.defineUnits(this.document.units, place, { place, from, reference: required(place, 'units_ref') });
    }
  }

  private defineUnits<T extends { place: Place }>(names: Map<string, T>, element: XmlElement, entry: T): void {
    const name = required(element, 'name');
    if (standardUnits(name, this.document.version)) {
      this.findings.harmless(
        element,
        this.rule('5.4.1.2', '2.5.2'),
        `"${name}" is a standard unit, and this definition replaces it. Rename or remove it.`,
      );
    }
    this.define(names, element, entry, this.rule('5.4.1.2', '2.5.1'));
  }

  private units(element: XmlElement, names: CellmlDocument['units']): void {
    const factors = childrenNamed(element, 'unit').map((place) => {
      const prefix = attribute(place, 'prefix') ?? '0';
      return {
        place,
        units: required(place, 'units'),
        prefix: PREFIXES.get(prefix) ?? Number(prefix),
        exponent: Number(attribute(place, 'exponent') ?? 1),
        multiplier: Number(attribute(place, 'multiplier') ?? 1),
        offset: Number(attribute(place, 'offset') ?? 0),
      };
    });
    const definition: UnitsDefinition = { place: element, name: required(element, 'name'), factors };
    this.defineUnits(names, element, definition);
    if (this.document.version === '2.0') return;
    const isBase = attribute(element, 'base_units') === 'yes';
    if (isBase && factors.length > 0) {
      this.findings.invalid(
        element,
        this.rule('5.4.1.1'),
        `The base units "${definition.name}" have <unit> children. Remove them, or remove base_units.`,
      );
    } else if (!isBase && factors.length === 0) {
      this.findings.harmless(
        element,
        this.rule('5.4.1.1'),
        `The units "${definition.name}" are empty. Add a <unit>, or base_units="yes".`,
      );
    }
    for (const { place, offset, exponent } of factors) {
      if (!offset || (exponent === 1 && factors.length === 1)) continue;
      this.findings.invalid(
        place,
        this.rule('5.4.3.7'),
        'A <unit> with an offset must stand alone and have the exponent 1. Define it as units of its own.',
      );
    }
  }

  private component(element: XmlElement): Component {
    const component: Component = {
      place: element,
      name: required(element, 'name'),
      document: this.document,
      units: new Map(),
      variables: new Map(),
      equations: [],
      impliedEquations: [],
      resets: [],
    };
    this.define(this.document.components, element, component, this.rule('3.4.2.2', '2.7.1'));
    for (const child of childrenNamed(element, 'units')) this.units(child, component.units);
    const rule = this.rule('3.4.3.2', '2.8.1.1');
    for (const child of childrenNamed(element, 'variable'))
      this.define(component.variables, child, this.variable(child), rule);
    return component;
  }

  private variable(element: XmlElement): Variable {
    const initial = attribute(element, 'initial_value');
    const side = (name: 'public' | 'private'): Interface =>
      this.document.version === '2.0'
        ? attribute(element, 'interface')?.includes(name)
          ? 'open'
          : 'none'
        : ((attribute(element, `${name}_interface`) ?? 'none') as Interface);
    return {
      place: element,
      name: required(element, 'name'),
      units: required(element, 'units'),
      initial: initial !== undefined && isReal(initial) ? Number(initial) : initial,
      publicInterface: side('public'),
      privateInterface: side('private'),
      metadataId: attribute(element, 'id', CMETA) ?? attribute(element, 'id'),
    };
  }

  private mathematics(component: Component): void {
    const { version, units } = this.document;
    const hasUnits = (name: string): boolean =>
      units.has(name) || component.units.has(name) || !!standardUnits(name, version);
    const reader = new MathReader(
      { version, component: component.name, variables: component.variables, hasUnits },
      this.findings,
    );
    component.equations = childrenNamed(component.place, 'math', MATHML).flatMap((math) => reader.equations(math));
    if (version !== '2.0') readReactions(component, reader, this.findings);
    else
      component.resets = childrenNamed(component.place, 'reset').flatMap((reset) =>
        this.reset(reset, component, reader),
      );
  }

  private reset(element: XmlElement, { name, variables }: Component, reader: MathReader): Reset<string>[] {
    const [variable, testVariable] = ['variable', 'test_variable'].map((key) => {
      const value = required(element, key);
      if (!variables.has(value)) {
        this.findings.invalid(
          element,
          this.rule('', '2.9.1'),
          `Component ${name} has no variable "${value}". ${this.findings.suggest(value, variables)}`,
        );
      }
      return value;
    });
    const [testValue, resetValue] = ['test_value', 'reset_value'].map((key) => {
      const math = childrenNamed(element, key)
        .flatMap((value) => childrenNamed(value, 'math', MATHML))
        .at(0);
      return math && reader.content(math);
    });
    if (!testValue || !resetValue) return [];
    return [
      { place: element, variable, testVariable, testValue, resetValue, order: Number(required(element, 'order')) },
    ];
  }

  private connection(element: XmlElement): Connection[] {
    const place = this.document.version === '2.0' ? element : childrenNamed(element, 'map_components').at(0);
    if (!place) return [];
    const pairs = childrenNamed(element, 'map_variables').map((pair): Connection['pairs'][number] => ({
      place: pair,
      variables: [required(pair, 'variable_1'), required(pair, 'variable_2')],
    }));
    return [{ place, components: [required(place, 'component_1'), required(place, 'component_2')], pairs }];
  }

  private rule(inVersion1: string, inVersion2?: string): string {
    return sectionOf(this.document.version, inVersion1, inVersion2);
  }
}
