import { element, note } from './dom';

/** A control below its name. */
export const labelled = (name: string, control: HTMLElement, hint?: string): HTMLElement =>
  element(
    'label',
    { className: 'pb-labelled' },
    element('span', {}, name, hint !== undefined && ' ', hint !== undefined && note(hint)),
    control,
  );

export const textField = (properties: Partial<HTMLInputElement> = {}): HTMLInputElement =>
  element('input', { type: 'text', autocomplete: 'off', ...properties });

export const webLink = (href: string, text: string): HTMLElement =>
  element('a', { className: 'pb-link', href, target: '_blank', rel: 'noopener noreferrer' }, text);
