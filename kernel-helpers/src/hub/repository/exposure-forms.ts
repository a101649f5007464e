import { isoTime } from '../database';
import type { Hub } from '../hub';
import { FieldError, type Form, type Outcome, type Site, type Visit } from '../pages/site';
import { link } from '../pages/view';
import { refuse } from '../refusal';
import { exposureUrl } from './addresses';
import { isCurator, type ExposureRow } from './exposures';

const DAY_MS = 24 * 3_600_000;
const MOST_DAYS = 365;

export function exposureForms(site: Site, { exposures }: Hub): void {
  const exposureIn = ({ caller, params }: Visit): ExposureRow => exposures.get(caller.account, params.name);
  const back = ({ origin, params }: Visit): Outcome => ({ redirect: exposureUrl(origin, params.name) });

  site.form('/e/:name/@@workflow', 'Exposure/workflow', 'modify', (visit) => {
    const [exposure, { account }] = [exposureIn(visit), visit.caller];
    const transitions = exposures.transitions(account, exposure);
    if (transitions.length === 0) refuse(403, "Only this exposure's authors and curators may change its state.");
    const make = (name: string): Outcome => {
      exposures.advance(exposure, name);
      // A curator who has sent it back can no longer see it.
      return exposures.visible(account, 'exposures.id = ?', exposure.id).length > 0
        ? back(visit)
        : { redirect: `${visit.origin}/exposure` };
    };
    return {
      title: `${exposure.title} is ${exposure.state}`,
      text: ['Only a curator can publish. Anyone can then read its files, and its curation flags count as confirmed.'],
      fields: {},
      buttons: Object.fromEntries(
        transitions.map(([name, prompt]): [string, Form['buttons'][string]] => [name, [prompt, () => make(name)]]),
      ),
    };
  });

  site.form('/e/:name/@@share', 'Exposure/share', 'modify', (visit) => {
    const exposure = exposureIn(visit);
    if (!exposures.authorship(visit.caller.account)(exposure))
      refuse(403, "Only this exposure's authors may share it.");
    const share = ({ days }: Record<string, string>): Outcome => {
      if (!(Number(days) > 0 && Number(days) <= MOST_DAYS))
        throw new FieldError('days', `Give a number above 0 and up to ${MOST_DAYS}.`);
      const expiresOn = Math.round(Date.now() + Number(days) * DAY_MS);
      const href = `${visit.origin}/shared/${exposures.share(exposure, expiresOn)}`;
      const items = [
        {
          href: `${exposureUrl(visit.origin, exposure.name)}/@@share`,
          data: { link: href, expires: isoTime(expiresOn) },
        },
      ];
      return { title: 'Anyone with this link can read the exposure', items, links: [link('share', href, 'Open it')] };
    };
    return {
      title: `Share ${exposure.title}`,
      fields: { days: { prompt: 'Days', description: 'until the link expires', value: '7' } },
      buttons: {
        share: ['Make a link', share],
        revoke: ['Revoke all links', () => (exposures.unshare(exposure), back(visit))],
      },
    };
  });

  site.form('/e/:name/@@curation', 'Exposure/curation', 'modify', (visit) => {
    const exposure = exposureIn(visit);
    if (!isCurator(visit.caller.account)) refuse(403, 'Only a curator may set flags.');
    const apply = ({ path, flags }: Record<string, string>): Outcome => {
      const urns = [...new Set(flags.split(/\s+/).filter(Boolean))];
      if (urns.some((urn) => !/^urn:\S+$/.test(urn)))
        throw new FieldError('flags', 'Give URNs such as urn:pmr2:curation:units_checked:matched.');
      exposures.setFlags(exposure, path, urns);
      return back(visit);
    };
    const files = exposures.files(exposure).filter(({ kind }) => kind === 'file');
    return {
      title: `Flags in ${exposure.title}`,
      fields: {
        path: { prompt: 'File', required: true, options: files.map(({ path }) => [path, path]) },
        flags: {
          prompt: 'Flags',
          description: 'URNs, one on a line; they replace those that the file has',
          type: 'Text',
        },
      },
      buttons: { apply: ['Save', apply] },
    };
  });
}
