import React, { type ReactElement } from 'react';
import { Adder, Button, TextInput } from './controls';
import type { Editing } from './editing';
import {
  addPerson,
  fieldsOf,
  itemsAt,
  literal,
  moveItem,
  nameFields,
  removeStatements,
  replaceValue,
  setText,
  textAt,
  type Graph,
  type Statement,
} from './library';

const PARTS = { given: 'Given name', other: 'Other names', family: 'Family name', full: 'Name' } as const;

/** A list of people, in order. */
export function People({
  editing,
  graph,
  field,
  noun,
}: {
  editing: Editing;
  graph: Graph;
  field: 'authors' | 'articleAuthors';
  noun: string;
}): ReactElement {
  const itemsIn = (current: Graph): Statement[] => itemsAt(current, fieldsOf(current)[field]);
  const items = itemsIn(graph);
  const inputsFor = ({ object }: Statement, i: number): ReactElement[] => {
    const label = (part: string): string => `${part} of ${noun} ${i + 1}`;
    if (object.kind === 'literal')
      return [
        <TextInput
          key="name"
          editing={editing}
          label={label('Name')}
          value={object.value.trim()}
          write={(current, text) => replaceValue(current, itemsIn(current)[i], literal(text))}
        />,
      ];
    const parts =
      graph.about(object, 'vCard:FN').length > 0 && graph.about(object, 'vCard:N').length === 0
        ? (['full'] as const)
        : (['given', 'other', 'family'] as const);
    return parts.map((part) => (
      <TextInput
        key={part}
        editing={editing}
        label={label(PARTS[part])}
        placeholder={PARTS[part]}
        value={textAt(graph, nameFields(object)[part])}
        write={(current, text) => setText(current, nameFields(itemsIn(current)[i].object)[part], text)}
      />
    ));
  };
  const move = (from: number, to: number): boolean =>
    editing.apply((current) => moveItem(current, itemsIn(current), from, to));
  return (
    <>
      {items.map((item, i) => (
        <div className="pb-line" key={i}>
          {inputsFor(item, i)}
          <Button label={`Move ${noun} ${i + 1} up`} disabled={i === 0} onClick={() => move(i, i - 1)}>
            ↑
          </Button>
          <Button label={`Move ${noun} ${i + 1} down`} disabled={i === items.length - 1} onClick={() => move(i, i + 1)}>
            ↓
          </Button>
          <Button
            label={`Remove ${noun} ${i + 1}`}
            onClick={() => editing.apply((current) => removeStatements(current, [itemsIn(current)[i]]))}
          >
            ×
          </Button>
        </div>
      ))}
      <Adder
        editing={editing}
        action={`Add ${noun}`}
        fields={[{ label: 'Given name', isOptional: true }, { label: 'Family name' }]}
        edit={([given, family]) =>
          (current) =>
            addPerson(current, fieldsOf(current)[field], { given, family })
          }
      />
    </>
  );
}
