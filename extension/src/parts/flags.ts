import { element } from './dom';

/** `urn:pmr2:curation:units_checked:matched` reads as "units checked: matched". */
export const flagText = (urn: string): string =>
  urn.startsWith('urn:pmr2:curation:') ? urn.slice(18).replaceAll('_', ' ').replace(':', ': ') : urn;

export const chip = (text: string, title = text): HTMLElement => element('span', { className: 'pb-chip', title }, text);
