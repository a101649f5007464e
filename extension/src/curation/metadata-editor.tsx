import React, { type ReactElement } from 'react';
import { Adder, Alert, Button, Labelled, Section, TextInput } from './controls';
import type { Editing } from './editing';
import { Frame } from './frame';
import {
  QUALIFIERS,
  addChange,
  addKeyword,
  addTerm,
  changeFields,
  fieldsOf,
  itemsAt,
  keywordStatements,
  nameOf,
  removeStatements,
  setText,
  statementsAt,
  termsOf,
  textAt,
  variablesOf,
  type Graph,
  type Statement,
} from './library';
import { People } from './people';
import { StatementTable } from './statement-table';

interface Part {
  editing: Editing;
  graph: Graph;
}

function Text({
  editing,
  graph,
  field,
  name,
  isLong,
}: Part & { field: keyof ReturnType<typeof fieldsOf>; name: string; isLong?: boolean }): ReactElement {
  return (
    <Labelled name={name}>
      <TextInput
        editing={editing}
        label={name}
        isLong={isLong}
        value={textAt(graph, fieldsOf(graph)[field])}
        write={(current, text) => setText(current, fieldsOf(current)[field], text)}
      />
    </Labelled>
  );
}

/** For a statement of the graph on show. */
const Remove = ({
  editing,
  label,
  statement,
}: {
  editing: Editing;
  label: string;
  statement: Statement;
}): ReactElement => (
  <Button label={`Remove ${label}`} onClick={() => editing.apply((graph) => removeStatements(graph, [statement]))}>
    ×
  </Button>
);

function Keywords({ editing, graph }: Part): ReactElement {
  return (
    <Section title="Keywords">
      <div className="pb-chips">
        {keywordStatements(graph).map((statement, i) => (
          <span className="pb-chip" key={i}>
            {statement.object.value} <Remove editing={editing} label={statement.object.value} statement={statement} />
          </span>
        ))}
      </div>
      <Adder
        editing={editing}
        action="Add keyword"
        fields={[{ label: 'Keyword' }]}
        edit={([keyword]) =>
          (current) =>
            addKeyword(current, keyword)
          }
      />
    </Section>
  );
}

function History({ editing, graph }: Part): ReactElement {
  const changesIn = (current: Graph): Statement[] => itemsAt(current, fieldsOf(current).history);
  const input = (i: number, part: 'date' | 'text', label: string): ReactElement => (
    <TextInput
      editing={editing}
      label={`${label} of change ${i + 1}`}
      value={textAt(graph, changeFields(changesIn(graph)[i].object)[part])}
      write={(current, text) => setText(current, changeFields(changesIn(current)[i].object)[part], text)}
    />
  );
  return (
    <Section title="Change history">
      <table className="pb-table">
        <tbody>
          {changesIn(graph).map((change, i) => (
            <tr key={i}>
              <td>{change.object.kind !== 'literal' && input(i, 'date', 'Date')}</td>
              <td>{nameOf(graph, statementsAt(graph, changeFields(change.object).modifier).at(0)?.object)}</td>
              <td>{change.object.kind === 'literal' ? change.object.value : input(i, 'text', 'Text')}</td>
              <td>
                <Remove editing={editing} label={`change ${i + 1}`} statement={change} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      <Adder
        editing={editing}
        action="Add change"
        fields={[
          { label: 'What was changed' },
          { label: 'Given name', isOptional: true },
          { label: 'Family name', isOptional: true },
        ]}
        edit={([text, given, family]) =>
          (current) =>
            addChange(current, text, { given, family }, new Date().toLocaleDateString('sv'))
          }
      />
    </Section>
  );
}

function Terms({ editing, graph }: Part): ReactElement | null {
  const [variables, terms] = [[...variablesOf(graph).keys()], termsOf(graph)];
  return variables.length === 0 ? null : (
    <Section title="Ontology terms on variables">
      <table className="pb-table">
        <tbody>
          {terms.map(({ variable, qualifier, statement }, i) => (
            <tr key={i}>
              <td>{variable}</td>
              <td>{qualifier}</td>
              <td title={statement.object.value}>{statement.object.value.replace(/^https?:.*[/#](?=.)/, '')}</td>
              <td>
                <Remove editing={editing} label={`the term on ${variable}`} statement={statement} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      <Adder
        editing={editing}
        action="Add term"
        fields={[
          { label: 'Variable', options: variables },
          { label: 'Qualifier', options: QUALIFIERS, isChoice: true },
          { label: 'Term, such as CHEBI:29101' },
        ]}
        edit={([variable, qualifier, term]) =>
          (current) =>
            addTerm(current, variable, term, qualifier)
          }
      />
    </Section>
  );
}

export function MetadataEditor({ editing }: { editing: Editing }): ReactElement {
  const part = editing.graph && { editing, graph: editing.graph };
  return (
    <Frame editing={editing}>
      {part && (
        <div className="pb-form">
          {part.graph.problems.map((problem) => (
            <Alert key={problem} kind="warning" text={problem} />
          ))}
          <Text {...part} field="title" name="Title" />
          <Text {...part} field="description" name="Description" isLong />
          <Section title="Authors">
            <People {...part} field="authors" noun="author" />
          </Section>
          <Section title="Citation">
            <Text {...part} field="articleTitle" name="Title of the article" />
            <People {...part} field="articleAuthors" noun="cited author" />
            <div className="pb-line">
              <Text {...part} field="journal" name="Journal" />
              <Text {...part} field="volume" name="Volume" />
              <Text {...part} field="firstPage" name="First page" />
              <Text {...part} field="lastPage" name="Last page" />
              <Text {...part} field="issued" name="Date" />
              <Text {...part} field="pubmed" name="PubMed id" />
            </div>
            <Text {...part} field="citationText" name="Citation as plain text" />
          </Section>
          <Keywords {...part} />
          <History {...part} />
          <Terms {...part} />
          <Section title="Other statements">
            <StatementTable {...part} />
          </Section>
        </div>
      )}
    </Frame>
  );
}
