// PROV-JSON, as in the W3C member submission of 24 April 2013.
import { hashOf } from '../files/hashes';
import { serviceNamed } from '../synapse/service';
import type { Lineage } from './types';

const qualified = (name: string): object => ({ $: name, type: 'xsd:QName' });
const urlId = (url: string): string => `url:${hashOf('sha256', url).slice(0, 16)}`;
const numbered = (letter: string, relations: object[]): object =>
  Object.fromEntries(relations.map((relation, i) => [`_:${letter}${i + 1}`, relation]));

/** A lineage as a W3C PROV-JSON document. */
export function provJson({ service, files, activities }: Lineage): Record<string, object> {
  const { repo } = serviceNamed(service);
  const uses = activities.flatMap(({ id, used }) => used.map((entry) => ({ ...entry, activity: `act:${id}` })));
  const urls = uses.flatMap((use) => ('url' in use ? [use] : []));
  return {
    prefix: {
      file: `${repo}/entity/`,
      act: `${repo}/activity/`,
      user: `${repo}/userProfile/`,
      url: 'urn:physiobook:url:',
      pb: 'urn:physiobook:term:',
    },
    entity: Object.fromEntries([
      ...files.map(({ id, name, md5 }) => [`file:${id}`, { 'prov:label': name, ...(md5 && { 'pb:md5': md5 }) }]),
      ...urls.map(({ url, name }) => [
        urlId(url),
        { 'prov:label': name, 'prov:location': { $: url, type: 'xsd:anyURI' } },
      ]),
    ]) as object,
    activity: Object.fromEntries(
      activities.map(({ id, name, description, createdOn }) => [
        `act:${id}`,
        {
          'prov:label': name,
          'pb:recordedOn': { $: createdOn, type: 'xsd:dateTime' },
          ...(description && { 'pb:description': description }),
        },
      ]),
    ),
    agent: Object.fromEntries(
      activities.map(({ createdBy }) => [`user:${createdBy}`, { 'prov:type': qualified('prov:Person') }]),
    ),
    used: numbered(
      'u',
      uses.map((use) => ({
        'prov:activity': use.activity,
        'prov:entity': 'url' in use ? urlId(use.url) : `file:${use.file}`,
        'prov:role': qualified(use.wasExecuted ? 'pb:executed' : 'pb:input'),
      })),
    ),
    wasGeneratedBy: numbered(
      'g',
      files.flatMap(({ id, generatedBy }) =>
        generatedBy ? [{ 'prov:entity': `file:${id}`, 'prov:activity': `act:${generatedBy}` }] : [],
      ),
    ),
    wasAssociatedWith: numbered(
      'a',
      activities.map(({ id, createdBy }) => ({ 'prov:activity': `act:${id}`, 'prov:agent': `user:${createdBy}` })),
    ),
  };
}
