import React, { useRef, useState, type ReactElement, type ReactNode } from 'react';
import type { Edit, Editing } from './editing';
import type { Graph } from './library';

interface TextProps {
  editing: Editing;
  label: string;
  value: string;
  /** It must find its statement in the graph that it is given. */
  write(graph: Graph, text: string): Graph;
  placeholder?: string;
  isLong?: boolean;
  list?: string;
}

/** Every key changes the document, so that saving and undoing never miss what was just typed. */
export function TextInput({ editing, label, value, write, placeholder, isLong, list }: TextProps): ReactElement {
  const [draft, setDraft] = useState<{ text: string; epoch: number }>();
  const visit = useRef({});
  const properties = {
    'aria-label': label,
    placeholder,
    value: draft?.epoch === editing.epoch ? draft.text : value,
    onChange({ target }: { target: { value: string } }): void {
      setDraft({ text: target.value, epoch: editing.epoch });
      editing.apply((graph) => write(graph, target.value.trim()), visit.current);
    },
    onBlur(): void {
      setDraft(undefined);
      visit.current = {};
    },
  };
  // A field of one line would drop the line breaks that the text has.
  return isLong || value.includes('\n') ? (
    <textarea rows={Math.min(8, 1 + Math.floor(value.length / 110) + (isLong ? 1 : 0))} {...properties} />
  ) : (
    <input type="text" list={list} {...properties} />
  );
}

export const Labelled = ({ name, children }: { name: string; children: ReactNode }): ReactElement => (
  <label className="pb-labelled">
    <span>{name}</span>
    {children}
  </label>
);

export const Button = ({
  label,
  ...rest
}: {
  label?: string;
  onClick(): unknown;
  disabled?: boolean;
  children: ReactNode;
}): ReactElement => <button type="button" className="pb-button" title={label} aria-label={label} {...rest} />;

export const Section = ({ title, children }: { title: string; children: ReactNode }): ReactElement => (
  <section aria-label={title}>
    <h3>{title}</h3>
    {children}
  </section>
);

export const Alert = ({
  text,
  kind = 'error',
}: {
  text: string;
  kind?: 'error' | 'warning' | 'success';
}): ReactElement => (
  <p className={`pb-message pb-${kind}`} role={kind === 'error' ? 'alert' : 'status'}>
    {text}
  </p>
);

interface AdderProps {
  editing: Editing;
  /** Such as "Add author". */
  action: string;
  fields: { label: string; options?: readonly string[]; isChoice?: boolean; isOptional?: boolean }[];
  edit(values: string[]): Edit;
}

let lists = 0;

/** A row of empty fields, and a button that adds what they hold. */
export function Adder({ editing, action, fields, edit }: AdderProps): ReactElement {
  const [list] = useState(() => `pb-list-${++lists}`);
  const submit = (event: React.FormEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const form = event.currentTarget;
    if (editing.apply(edit([...new FormData(form).values()].map((value) => String(value).trim())))) form.reset();
  };
  return (
    <form className="pb-line" aria-label={action} onSubmit={submit}>
      {fields.map(({ label, options = [], isChoice, isOptional }, i) => {
        const choices = options.map((option) => <option key={option}>{option}</option>);
        return isChoice ? (
          <select key={label} name={label} aria-label={label}>
            {choices}
          </select>
        ) : (
          <React.Fragment key={label}>
            <input
              type="text"
              name={label}
              aria-label={label}
              placeholder={label}
              required={!isOptional}
              autoComplete="off"
              list={`${list}-${i}`}
            />
            <datalist id={`${list}-${i}`}>{choices}</datalist>
          </React.Fragment>
        );
      })}
      <button className="pb-button">{action}</button>
    </form>
  );
}
