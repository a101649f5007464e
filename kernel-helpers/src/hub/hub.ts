import type { FastifyRequest } from 'fastify';
import { Accounts } from './accounts/accounts';
import { Teams } from './accounts/teams';
import { Tokens } from './accounts/tokens';
import type { DataFolder } from './data-folder';
import type { Database } from './database';
import { Consumers } from './oauth/consumers';
import { OAuthProvider } from './oauth/provider';
import { Exposures } from './repository/exposures';
import { Workspaces } from './repository/workspaces';
import { Access } from './store/access';
import { Activities } from './store/activities';
import { Entities } from './store/entities';
import { SignedUrls } from './store/signed-urls';
import { Uploads } from './store/uploads';

/** The parts of a hub, on one data folder. */
export class Hub {
  readonly db: Database;
  readonly accounts: Accounts;
  readonly tokens: Tokens;
  readonly teams: Teams;
  readonly access: Access;
  readonly activities: Activities;
  readonly entities: Entities;
  readonly uploads: Uploads;
  readonly signedUrls: SignedUrls;
  readonly workspaces: Workspaces;
  readonly exposures: Exposures;
  readonly consumers: Consumers;
  readonly oauth: OAuthProvider;
  /** Signs what proves that a form is the hub's own. */
  readonly formKey: string;
  /** The one user of an embedded hub. */
  owner?: { id: number; token: string };

  /** `address` is where users reach the hub, if a proxy stands in front of it. */
  constructor(
    readonly data: DataFolder,
    readonly address?: string,
  ) {
    const db = (this.db = data.db);
    this.accounts = new Accounts(db);
    this.tokens = new Tokens(db);
    this.teams = new Teams(db, this.accounts);
    this.access = new Access(db, this.teams);
    this.activities = new Activities(db, this.access);
    this.entities = new Entities(data, this.access, this.activities);
    this.uploads = new Uploads(data);
    this.signedUrls = new SignedUrls(data.secret('urls'));
    this.workspaces = new Workspaces(data, this.teams);
    this.exposures = new Exposures(db, this.workspaces);
    this.consumers = new Consumers(db);
    this.oauth = new OAuthProvider(db, this.consumers);
    this.formKey = data.secret('forms');
  }

  originFor({ protocol, host }: FastifyRequest): string {
    return this.address ?? `${protocol}://${host}`;
  }
}
