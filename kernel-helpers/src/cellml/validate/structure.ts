import { ownValue } from '../../own-value';
import type { Findings } from '../issues';
import { CELLML_VERSIONS, CMETA, MATHML, RDF, XLINK, sectionOf, type CellmlVersion } from '../namespaces';
import { isInteger, isReal } from '../numbers';
import { PREFIXES } from '../units';
import { attribute, type XmlAttribute, type XmlElement } from '../xml/element';
import { GRAMMARS, IDENTIFIERS, type ElementRule, type ValueType } from './grammar';

/** Checks which elements and attributes stand where, and how their values are spelled. */
export function checkStructure(model: XmlElement, version: CellmlVersion, findings: Findings): void {
  new StructureCheck(model.namespace, version, findings).element(model, GRAMMARS[version].model);
}

class StructureCheck {
  private readonly ids = new Set<string>();

  constructor(
    private readonly namespace: string,
    private readonly version: CellmlVersion,
    private readonly findings: Findings,
  ) {}

  element(element: XmlElement, rule: ElementRule): void {
    for (const found of element.attributes) {
      if (found.namespace === '') this.plainAttribute(element, found, rule);
      else this.foreignAttribute(element, found);
    }
    for (const name in rule.required) {
      if (attribute(element, name) !== undefined) continue;
      const weight = element.name === 'model' ? 'harmless' : 'invalid';
      this.findings[weight](element, this.rule(rule.section), `<${element.name}> has no ${name} attribute. Add one.`);
    }
    this.children(element, rule);
  }

  private children(element: XmlElement, rule: ElementRule): void {
    const counts = new Map<string, number>();
    let text = element.text;
    for (const child of element.children) {
      text += child.tail;
      const expectedNamespace = child.name === 'math' ? MATHML : this.namespace;
      if (child.namespace !== expectedNamespace || !ownValue(rule.children, child.name)) {
        this.otherChild(element, child, rule);
        continue;
      }
      counts.set(child.name, (counts.get(child.name) ?? 0) + 1);
      if (child.name === 'math') continue;
      this.element(child, GRAMMARS[this.version][element.name === 'import' ? `import ${child.name}` : child.name]);
    }
    if (text.trim() !== '') {
      this.findings.harmless(
        element,
        this.rule('2.4.4', '1.2.3'),
        `<${element.name}> holds text. Remove it, or make it a comment.`,
      );
    }
    for (const name in rule.children) {
      const [times, count] = [rule.children[name], counts.get(name) ?? 0];
      if (count === 0 && (times === '1' || times === '+')) {
        const weight = times === '1' || name === 'relationship_ref' ? 'invalid' : 'harmless';
        this.findings[weight](
          element,
          this.rule(rule.section),
          `<${element.name}> has no <${name}>. Add one, or remove the <${element.name}>.`,
        );
      } else if (count > 1 && (times === '1' || times === '?')) {
        this.findings.invalid(
          element,
          this.rule(rule.section),
          `<${element.name}> has ${count} <${name}> elements. Keep one.`,
        );
      }
    }
  }

  private otherChild(parent: XmlElement, child: XmlElement, rule: ElementRule): void {
    const { name, namespace } = child;
    if (CELLML_VERSIONS.has(namespace) || namespace === MATHML) {
      const advice = ownValue(rule.children, name)
        ? `Put it in the namespace ${name === 'math' ? MATHML : this.namespace}.`
        : 'Move or remove it.';
      this.findings.invalid(
        child,
        this.rule(rule.section),
        `This <${name}> is not allowed in <${parent.name}>. ${advice}`,
      );
    } else if (ownValue(rule.children, name)) {
      // Valid as an extension, but nearly always a lost namespace, and ignoring it would change the model.
      const weight = this.version === '2.0' ? 'invalid' : 'unrunnable';
      this.findings[weight](
        child,
        this.rule('2.4.3', '1.2.4'),
        `This <${name}> is in the wrong namespace. Put it in ${name === 'math' ? MATHML : this.namespace}.`,
      );
    } else if (this.version === '2.0') {
      this.findings.harmless(
        child,
        this.rule('', '1.2.4'),
        `CellML 2.0 allows only CellML and MathML elements. Move <${name}> to another file.`,
      );
    } else if (
      namespace === CMETA ||
      (namespace === RDF && name !== 'RDF') ||
      (namespace === XLINK && this.version === '1.1')
    ) {
      this.findings.harmless(
        child,
        this.rule('2.4.3'),
        `<${name}> cannot stand directly in <${parent.name}>. Move it into an <rdf:RDF> element.`,
      );
    } else if (namespace !== RDF) {
      this.extension(child);
    }
  }

  private extension(element: XmlElement): void {
    if (
      element.namespace === this.namespace ||
      element.attributes.some(({ namespace }) => namespace === this.namespace)
    ) {
      this.findings.harmless(
        element,
        this.rule('2.4.3'),
        `<${element.name}> uses the CellML namespace inside an extension, where it is ignored. Move it out, or change its namespace.`,
      );
      return;
    }
    for (const child of element.children) this.extension(child);
  }

  private plainAttribute(element: XmlElement, { name, value }: XmlAttribute, rule: ElementRule): void {
    const type = ownValue(rule.required, name) ?? ownValue(rule.optional, name);
    if (type) return this.value(element, name, value, type, rule);
    if (name === 'id' && this.version === '2.0') return this.id(element, value);
    // A misspelt prefix or exponent would change numbers.
    const weight = element.name === 'unit' ? 'invalid' : 'harmless';
    const allowed = Object.keys({ ...rule.required, ...rule.optional }).join(', ') || 'none';
    this.findings[weight](
      element,
      this.rule('2.4.2', '1.2.2'),
      `<${element.name}> has no attribute called ${name}. Remove or correct it (allowed: ${allowed}).`,
    );
  }

  private foreignAttribute(element: XmlElement, { name, namespace, value }: XmlAttribute): void {
    if (namespace === XLINK && name === 'href' && element.name === 'import') return;
    const isVersion2 = this.version === '2.0';
    if (namespace === CMETA && name === 'id' && !isVersion2) return this.id(element, value);
    if (namespace === this.namespace) {
      this.findings.invalid(
        element,
        this.rule('2.5.2', '1.2.4'),
        `The attribute ${name} has a namespace prefix. Remove the prefix.`,
      );
    } else if (
      isVersion2 ||
      [CMETA, RDF, MATHML].includes(namespace) ||
      (namespace === XLINK && this.version === '1.1' && element.name !== 'import')
    ) {
      this.findings.harmless(
        element,
        this.rule('2.4.3', '1.2.4'),
        `The attribute ${name} from ${namespace} is not allowed on <${element.name}>. Remove it.`,
      );
    }
  }

  private id(element: XmlElement, id: string): void {
    if (this.ids.has(id)) {
      this.findings.harmless(
        element,
        this.rule('8.4.1', '1.2.5'),
        `The id "${id}" is used twice. Give each element its own.`,
      );
    }
    this.ids.add(id);
  }

  private value(element: XmlElement, name: string, written: string, type: ValueType, rule: ElementRule): void {
    const value = written.trim();
    const expected = this.unmetExpectation(value, type);
    if (expected) {
      const isCosmetic =
        (type === 'identifier' && /^[^\s/]+$/.test(value)) || (type === 'prefix' && PREFIXES.has(value));
      const section = type === 'identifier' ? this.rule('2.4.1', '1.3.1') : this.rule(rule.section);
      this.findings[isCosmetic ? 'harmless' : 'invalid'](
        element,
        section,
        `${name}="${written}" is not allowed. Use ${expected}.`,
      );
    } else if (value !== written && type !== 'real') {
      this.findings.harmless(
        element,
        this.rule(rule.section),
        `${name}="${written}" is padded with spaces. Remove them.`,
      );
    }
  }

  private unmetExpectation(value: string, type: ValueType): string | undefined {
    switch (type) {
      case 'reference':
        return undefined;
      case 'identifier': {
        const { pattern, advice } = IDENTIFIERS[this.version];
        return pattern.test(value) ? undefined : `letters, digits and underscores, ${advice}`;
      }
      case 'real':
        return isReal(value) ? undefined : 'a number such as 1.5 or 2e-3';
      case 'integer':
        return isInteger(value) ? undefined : 'a whole number';
      case 'prefix': {
        const [right, wrong] = this.version === '2.0' ? ['deca', 'deka'] : ['deka', 'deca'];
        return isInteger(value) || (PREFIXES.has(value) && value !== wrong)
          ? undefined
          : `a whole number, or an SI prefix such as milli or ${right}`;
      }
      default:
        return type.includes(value) ? undefined : `one of ${type.join(', ')}`;
    }
  }

  private rule(inVersion1: string, inVersion2?: string): string {
    return sectionOf(this.version, inVersion1, inVersion2);
  }
}
