import React, { useState, type ReactElement } from 'react';
import { Adder, Button, TextInput } from './controls';
import type { Editing } from './editing';
import {
  abbreviate,
  addOnce,
  idOf,
  iri,
  isAnonymous,
  literal,
  otherStatements,
  predicateNamed,
  relativeIri,
  removeStatements,
  replaceValue,
  resolveIri,
  subjectNamed,
  withDependents,
  type Graph,
  type Statement,
} from './library';
import { DOCUMENT, namer } from './wording';

const ROWS_AT_ONCE = 100;
const PREDICATES = [
  'dc:rights',
  'dc:publisher',
  'dcterms:license',
  'dcterms:created',
  'cmeta:species',
  'cmeta:bio_entity',
  'rdfs:comment',
  'bqmodel:isDescribedBy',
];

interface RowProps {
  editing: Editing;
  graph: Graph;
  statement: Statement;
  nameOf: ReturnType<typeof namer>;
}

function StatementRow({ editing, graph, statement, nameOf }: RowProps): ReactElement {
  const { subject, predicate, object } = statement;
  const [index, name] = [graph.statements.indexOf(statement), abbreviate(predicate)];
  const write = (current: Graph, text: string): Graph =>
    replaceValue(
      current,
      current.statements[index],
      object.kind === 'iri' ? iri(resolveIri(text, graph.base)) : literal(text),
    );
  const inner = isAnonymous(object) ? withDependents(graph, [statement]).length - 1 : 0;
  return (
    <tr>
      <td>{nameOf(subject)}</td>
      <td title={predicate}>
        {name}
        {object.language && ` (${object.language})`}
      </td>
      <td>
        {isAnonymous(object) ? (
          <span className="pb-note">{inner} statements within</span>
        ) : (
          <TextInput
            editing={editing}
            label={`Value of ${name}`}
            value={object.kind === 'iri' ? relativeIri(object.value, graph.base) : object.value.trim()}
            write={write}
          />
        )}
      </td>
      <td>
        <Button
          label={`Remove ${name}`}
          onClick={() => editing.apply((current) => removeStatements(current, [current.statements[index]]))}
        >
          ×
        </Button>
      </td>
    </tr>
  );
}

/** Whatever the forms do not show. */
export function StatementTable({ editing, graph }: { editing: Editing; graph: Graph }): ReactElement {
  const [most, setMost] = useState(ROWS_AT_ONCE);
  const [statements, nameOf] = [otherStatements(graph), namer(graph)];
  const subjects = [
    DOCUMENT,
    ...new Set([...graph.file.elements()].flatMap((element) => idOf(element)?.replace(/^/, '#') ?? [])),
  ];
  const add =
    ([subject, predicate, kind, value]: string[]) =>
    (current: Graph): Graph =>
      addOnce(
        current,
        subjectNamed(current, subject === DOCUMENT ? '' : subject),
        predicateNamed(current, predicate),
        kind === 'Text' ? literal(value) : subjectNamed(current, value),
      );
  return (
    <>
      {statements.length > 0 && (
        <table className="pb-table">
          <thead>
            <tr>
              <th>About</th>
              <th>Property</th>
              <th>Value</th>
              <th />
            </tr>
          </thead>
          <tbody>
            {statements.slice(0, most).map((statement, i) => (
              <StatementRow key={i} editing={editing} graph={graph} statement={statement} nameOf={nameOf} />
            ))}
          </tbody>
        </table>
      )}
      {statements.length > most && (
        <Button onClick={() => setMost(most + ROWS_AT_ONCE)}>{statements.length - most} more</Button>
      )}
      <Adder
        editing={editing}
        action="Add statement"
        edit={add}
        fields={[
          { label: 'About', options: subjects, isChoice: true },
          { label: 'Property', options: PREDICATES },
          { label: 'Kind', options: ['Text', 'Address'], isChoice: true },
          { label: 'Value' },
        ]}
      />
    </>
  );
}
