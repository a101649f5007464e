import { AUTHENTICATED_USERS, PUBLIC } from '../synapse/protocol';

/** The entity that holds every project. It has this id on synapse.org too. */
export const ROOT = 4489;

const ACCOUNTS = `
CREATE TABLE secrets (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;

CREATE TABLE principals (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL UNIQUE COLLATE NOCASE,
  kind TEXT NOT NULL CHECK (kind IN ('user', 'team', 'group')),
  etag TEXT NOT NULL,
  createdOn INTEGER NOT NULL,
  profile TEXT NOT NULL DEFAULT '{}'
) STRICT;
INSERT INTO principals (id, name, kind, etag, createdOn)
VALUES (${AUTHENTICATED_USERS}, 'AUTHENTICATED_USERS', 'group', '0', 0), (${PUBLIC}, 'PUBLIC', 'group', '0', 0);
UPDATE sqlite_sequence SET seq = 1000000 WHERE name = 'principals';

CREATE TABLE accounts (
  id INTEGER PRIMARY KEY REFERENCES principals,
  email TEXT UNIQUE COLLATE NOCASE,
  passwordHash TEXT,
  secretKey TEXT,
  acceptsTerms INTEGER NOT NULL DEFAULT 0,
  isAdministrator INTEGER NOT NULL DEFAULT 0,
  isCurator INTEGER NOT NULL DEFAULT 0
) STRICT;

CREATE TABLE members (
  team INTEGER NOT NULL REFERENCES principals ON DELETE CASCADE,
  account INTEGER NOT NULL REFERENCES accounts,
  isManager INTEGER NOT NULL,
  PRIMARY KEY (account, team)
) STRICT;

CREATE TABLE tokens (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  hash TEXT NOT NULL UNIQUE,
  account INTEGER NOT NULL REFERENCES accounts,
  kind TEXT NOT NULL,
  name TEXT NOT NULL,
  scopes TEXT NOT NULL,
  createdOn INTEGER NOT NULL,
  renewedOn INTEGER NOT NULL
) STRICT;`;

const STORE = `
CREATE TABLE handles (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  createdBy INTEGER NOT NULL REFERENCES accounts,
  createdOn INTEGER NOT NULL,
  fileName TEXT NOT NULL,
  contentType TEXT NOT NULL,
  size INTEGER NOT NULL,
  md5 TEXT NOT NULL,
  sha256 TEXT NOT NULL
) STRICT;

CREATE TABLE uploads (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  startedBy INTEGER NOT NULL REFERENCES accounts,
  startedOn INTEGER NOT NULL,
  fileName TEXT NOT NULL,
  contentType TEXT NOT NULL,
  size INTEGER NOT NULL,
  partSize INTEGER NOT NULL,
  md5 TEXT NOT NULL,
  handle INTEGER REFERENCES handles,
  UNIQUE (startedBy, md5, fileName, contentType, size, partSize)
) STRICT;

CREATE TABLE parts (
  upload INTEGER NOT NULL REFERENCES uploads ON DELETE CASCADE,
  number INTEGER NOT NULL,
  md5 TEXT NOT NULL,
  PRIMARY KEY (upload, number)
) STRICT;

CREATE TABLE activities (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  etag TEXT NOT NULL,
  content TEXT NOT NULL,
  idempotencyKey TEXT,
  createdBy INTEGER NOT NULL REFERENCES accounts,
  createdOn INTEGER NOT NULL,
  modifiedOn INTEGER NOT NULL,
  UNIQUE (createdBy, idempotencyKey)
) STRICT;

CREATE TABLE entities (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  parent INTEGER NOT NULL,
  kind TEXT NOT NULL,
  name TEXT NOT NULL,
  description TEXT,
  etag TEXT NOT NULL,
  latest INTEGER NOT NULL,
  createdBy INTEGER NOT NULL REFERENCES accounts,
  createdOn INTEGER NOT NULL,
  UNIQUE (parent, name)
) STRICT;
INSERT INTO sqlite_sequence VALUES ('entities', 10000);

CREATE TABLE versions (
  entity INTEGER NOT NULL REFERENCES entities ON DELETE CASCADE,
  number INTEGER NOT NULL,
  label TEXT NOT NULL,
  comment TEXT,
  handle INTEGER REFERENCES handles,
  fileNameOverride TEXT,
  activity INTEGER REFERENCES activities,
  annotations TEXT NOT NULL,
  modifiedBy INTEGER NOT NULL REFERENCES accounts,
  modifiedOn INTEGER NOT NULL,
  PRIMARY KEY (entity, number)
) STRICT;
CREATE INDEX versionsByActivity ON versions (activity);

CREATE TABLE acls (
  entity INTEGER PRIMARY KEY REFERENCES entities ON DELETE CASCADE,
  etag TEXT NOT NULL,
  createdOn INTEGER NOT NULL
) STRICT;

CREATE TABLE grants (
  entity INTEGER NOT NULL REFERENCES acls ON DELETE CASCADE,
  principal INTEGER NOT NULL REFERENCES principals ON DELETE CASCADE,
  access TEXT NOT NULL,
  PRIMARY KEY (entity, principal, access)
) STRICT;`;

const REPOSITORY = `
CREATE TABLE workspaces (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL UNIQUE,
  folder TEXT NOT NULL,
  title TEXT NOT NULL,
  description TEXT NOT NULL,
  owner INTEGER REFERENCES accounts,
  visibility TEXT NOT NULL,
  createdOn INTEGER NOT NULL
) STRICT;

CREATE TABLE collaborators (
  workspace INTEGER NOT NULL REFERENCES workspaces,
  principal INTEGER NOT NULL REFERENCES principals ON DELETE CASCADE,
  PRIMARY KEY (principal, workspace)
) STRICT;

CREATE TABLE exposures (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL UNIQUE,
  workspace INTEGER NOT NULL REFERENCES workspaces,
  commitId TEXT NOT NULL,
  title TEXT NOT NULL,
  description TEXT NOT NULL,
  state TEXT NOT NULL,
  defaultPage TEXT,
  manifestPath TEXT,
  manifestSha1 TEXT,
  createdBy INTEGER REFERENCES accounts,
  createdOn INTEGER NOT NULL
) STRICT;
CREATE INDEX exposuresByWorkspace ON exposures (workspace);

CREATE TABLE exposedFiles (
  exposure INTEGER NOT NULL REFERENCES exposures,
  position INTEGER NOT NULL,
  path TEXT NOT NULL,
  kind TEXT NOT NULL,
  title TEXT NOT NULL,
  description TEXT NOT NULL,
  method TEXT NOT NULL,
  flags TEXT NOT NULL,
  citation TEXT NOT NULL,
  keywords TEXT NOT NULL,
  words TEXT NOT NULL,
  PRIMARY KEY (exposure, path)
) STRICT;

CREATE TABLE sharedLinks (
  hash TEXT PRIMARY KEY,
  exposure INTEGER NOT NULL REFERENCES exposures,
  expiresOn INTEGER NOT NULL
) STRICT;

CREATE TABLE consumers (key TEXT PRIMARY KEY, secret TEXT NOT NULL, title TEXT NOT NULL, domain TEXT NOT NULL) STRICT;
CREATE TABLE scopeProfiles (name TEXT PRIMARY KEY, profile TEXT NOT NULL) STRICT;

CREATE TABLE oauthTokens (
  key TEXT PRIMARY KEY,
  secret TEXT NOT NULL,
  kind TEXT NOT NULL,
  consumer TEXT NOT NULL REFERENCES consumers ON DELETE CASCADE,
  account INTEGER REFERENCES accounts,
  callback TEXT NOT NULL,
  verifier TEXT,
  profiles TEXT NOT NULL,
  createdOn INTEGER NOT NULL
) STRICT;

CREATE TABLE nonces (
  timestamp INTEGER NOT NULL,
  nonce TEXT NOT NULL,
  consumer TEXT NOT NULL,
  token TEXT NOT NULL,
  PRIMARY KEY (timestamp, nonce, consumer, token)
) STRICT;`;

/** Entry n takes a data folder from format version n to n + 1. A released entry never changes. */
export const MIGRATIONS: readonly string[] = [ACCOUNTS + STORE, REPOSITORY];
