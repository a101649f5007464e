// What an administrator sets up: the applications that may ask for access, and the scopes that they can ask for.
import { PhysiobookError } from '../../errors';
import type { Database } from '../database';
import { refuse } from '../refusal';
import { randomKey } from '../secrets';
import { DEFAULT_PROFILE, PLACES, USUAL_PROFILES, type Profile } from './scopes';

export interface Consumer {
  key: string;
  secret: string;
  title: string;
  /** Where its callbacks may go: a host, perhaps with `*.` and a port. Empty for none. */
  domain: string;
}

export function allowsCallback({ domain }: Consumer, callback: string, origin: string): boolean {
  if (callback === 'oob') return true;
  const url = URL.canParse(callback) ? new URL(callback) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) return false;
  return url.origin === origin || (domain.startsWith('*.') ? url.host.endsWith(domain.slice(1)) : url.host === domain);
}

export class Consumers {
  constructor(private readonly db: Database) {}

  all(): Consumer[] {
    return this.db.all('SELECT * FROM consumers ORDER BY title');
  }

  find(key: string): Consumer | undefined {
    return this.db.get('SELECT * FROM consumers WHERE key = ?', key);
  }

  add(title: string, domain = ''): Consumer {
    if (!title.trim()) throw new PhysiobookError('A consumer needs a title, which its users will see.');
    if (!/^((\*\.)?[a-z0-9-]+(\.[a-z0-9-]+)*(:\d{1,5})?)?$/i.test(domain))
      throw new PhysiobookError(
        `"${domain}" is no callback domain. Give one such as app.example.org, *.example.org or 127.0.0.1:8765.`,
      );
    const consumer = { key: randomKey(12), secret: randomKey(), title, domain: domain.toLowerCase() };
    this.db.insert('consumers', consumer);
    return consumer;
  }

  /** With every token that it has been given. */
  remove(key: string): void {
    this.db.run('DELETE FROM consumers WHERE key = ?', key);
  }

  profiles(): Profile[] {
    const stored = this.db
      .column<string>('SELECT profile FROM scopeProfiles ORDER BY name')
      .map((text) => JSON.parse(text) as Profile);
    return [...USUAL_PROFILES.filter(({ name }) => !stored.some((profile) => profile.name === name)), ...stored];
  }

  /** Tokens that exist keep the rights that their users agreed to. */
  setProfile(profile: Profile): void {
    const wrong =
      profile.places.find((place) => !(PLACES as readonly string[]).includes(place)) ??
      profile.methods.find((method) => method !== 'GET' && method !== 'POST');
    if (wrong !== undefined)
      throw new PhysiobookError(`"${wrong}" is neither GET, POST nor one of the views that are listed. Correct it.`);
    if (!/^\w{1,64}$/.test(profile.name))
      throw new PhysiobookError("A profile's name has up to 64 letters, digits and _.");
    this.db.run('INSERT OR REPLACE INTO scopeProfiles VALUES (?, ?)', profile.name, JSON.stringify(profile));
  }

  /** `scope` is a list of addresses with commas between them. The last segment of each names a profile. */
  profilesFor(scope: string | undefined): Profile[] {
    const known = this.profiles();
    const names = new Set((scope || DEFAULT_PROFILE).split(',').map((address) => address.trim().split('/').at(-1)));
    return [...names].map(
      (name) =>
        known.find((profile) => profile.name === name) ?? refuse(403, `This hub has no scope profile "${name}".`),
    );
  }
}
