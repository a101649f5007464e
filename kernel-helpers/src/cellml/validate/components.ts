import { isInput, type Component, type Variable } from '../document';
import { isReference, referencesIn } from '../expression';
import type { Findings } from '../issues';
import { sectionOf } from '../namespaces';
import type { UnitsResolver } from '../resolve-units';

/** Checks a component's units and variables, and that its equations define only what it owns. */
export function checkComponent(component: Component, units: UnitsResolver, findings: Findings): void {
  for (const name of component.units.keys()) units.find(name, component);
  for (const variable of component.variables.values()) checkVariable(variable, component, units, findings);
  const isBorrowed = (name: string): boolean => {
    const variable = component.variables.get(name);
    return variable !== undefined && isInput(variable);
  };
  for (const { left, right, place } of [...component.equations, ...component.impliedEquations]) {
    if (isReference(left) && !isBorrowed(left.variable)) continue;
    const names = referencesIn(right, referencesIn(left)).map(({ variable }) => variable);
    if (names.length === 0 || !names.every(isBorrowed)) continue;
    findings.harmless(
      place,
      sectionOf(component.document.version, '4.4.4'),
      `This equation defines ${component.name}/${names[0]}, which has an "in" interface. Move it to the component that owns the variable.`,
    );
  }
}

function checkVariable(variable: Variable, component: Component, units: UnitsResolver, findings: Findings): void {
  const { place, initial } = variable;
  const { version } = component.document;
  const id = `${component.name}/${variable.name}`;
  if (!units.find(variable.units, component)) {
    findings.harmless(
      place,
      sectionOf(version, '3.4.3.3', '2.8.1.2'),
      `The units "${variable.units}" of ${id} are not defined. Define or import them.`,
    );
  }
  if (variable.publicInterface === 'in' && variable.privateInterface === 'in') {
    findings.harmless(place, sectionOf(version, '3.4.3.6'), `Both interfaces of ${id} are "in". Change one.`);
  }
  if (initial !== undefined && isInput(variable)) {
    findings.harmless(
      place,
      sectionOf(version, '3.4.3.8'),
      `${id} has an "in" interface and an initial value. Remove one.`,
    );
  }
  if (typeof initial !== 'string') return;
  const rule = sectionOf(version, '3.4.3.7', '2.8.2.2');
  if (!component.variables.has(initial)) {
    const advice = /^[a-z_]\w*$/i.test(initial)
      ? findings.suggest(initial, component.variables)
      : 'Write a number such as 1.5 or 2e-3.';
    findings.invalid(
      place,
      rule,
      `The initial value "${initial}" of ${id} is neither a number nor a variable of its component. ${advice}`,
    );
  } else if (version === '1.0') {
    findings.harmless(
      place,
      rule,
      `In CellML 1.0 the initial value of ${id} cannot name a variable. Give a number, or use CellML 1.1.`,
    );
  }
}
