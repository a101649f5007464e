import * as z from 'zod';
import type { UserGroupHeader } from '../../synapse/protocol';
import { created, offsetPage, wholeNumber, type Call, type Route } from '../api';
import { isoTime } from '../database';
import type { Hub } from '../hub';
import { checkEtag, refuse } from '../refusal';
import type { Account, Principal } from './accounts';
import { signedIn } from './caller';

const text = z.string().max(2000).nullish();
const PROFILE_FIELDS = [
  'firstName',
  'lastName',
  'displayName',
  'summary',
  'position',
  'location',
  'industry',
  'company',
  'url',
  'rStudioUrl',
];
const PROFILE = z.object(Object.fromEntries(PROFILE_FIELDS.map((field) => [field, text])));
const STAMP = z.object({ ownerId: z.coerce.string(), etag: z.string().optional() });

const fieldsOf = ({ profile }: Principal): Record<string, string | undefined> =>
  JSON.parse(profile) as Record<string, string>;

function headerOf(principal: Principal): UserGroupHeader {
  const { firstName, lastName, displayName } = fieldsOf(principal);
  const names = { firstName, lastName, displayName };
  return { ownerId: String(principal.id), userName: principal.name, isIndividual: principal.kind === 'user', ...names };
}

function profileOf(account: Account, reader: Account): object {
  const { rStudioUrl, ...shown } = fieldsOf(account);
  const { id, name, etag, createdOn, email } = account;
  const own = reader.id === id || reader.isAdministrator ? { rStudioUrl, emails: email ? [email] : [] } : {};
  return { ...shown, ...own, ownerId: String(id), userName: name, etag, createdOn: isoTime(createdOn) };
}

const teamOf = (team: Principal): object => ({
  ...fieldsOf(team),
  id: String(team.id),
  name: team.name,
  etag: team.etag,
  createdOn: isoTime(team.createdOn),
  canPublicJoin: false,
});

/** Profiles, teams, and looking people up. Nobody without an account learns who has one. */
export function peopleRoutes(route: Route, { accounts, teams }: Hub): void {
  const member: Route = (line, scope, handle) => route(line, scope, (call) => signedIn(call.caller) && handle(call));
  const idIn = ({ params }: Call, name = 'id'): number => wholeNumber(params[name], 'An id');
  const subjectOf = (call: Call): Account =>
    call.params.id === undefined
      ? signedIn(call.caller)
      : (accounts.byId(idIn(call)) ?? refuse(404, 'There is no such user.'));
  const everyone = (isWanted: (principal: Principal) => boolean): Principal[] => accounts.principals().filter(isWanted);

  for (const path of ['/repo/v1/userProfile', '/repo/v1/userProfile/:id'] as const) {
    member(`GET ${path}`, 'view', (call) => profileOf(subjectOf(call), signedIn(call.caller)));
    member(`PUT ${path}`, 'modify', (call) => {
      const [by, { id, etag }, stamp] = [signedIn(call.caller), subjectOf(call), call.body(STAMP)];
      if (stamp.ownerId !== String(id) || (id !== by.id && !by.isAdministrator))
        refuse(403, 'You may change only your own profile.');
      checkEtag('the profile', etag, stamp.etag);
      accounts.setProfile(id, call.body(PROFILE));
      return profileOf(accounts.byId(id) as Account, by);
    });
  }

  member('GET /repo/v1/user', 'view', ({ query, caller }) => {
    const { results, ...total } = offsetPage(
      everyone(({ kind }) => kind === 'user'),
      query,
    );
    return { ...total, results: results.map(({ id }) => profileOf(accounts.byId(id) as Account, signedIn(caller))) };
  });

  member('GET /repo/v1/userGroup', 'view', () =>
    everyone(({ kind }) => kind !== 'user').map(({ id, name, createdOn }) => ({
      id: String(id),
      name,
      creationDate: createdOn,
      individual: false,
    })),
  );

  member('GET /repo/v1/userGroupHeaders', 'view', ({ query }) => {
    const { prefix = '', typeFilter } = query;
    const byAddress = accounts.named(prefix)?.id;
    const matches = (principal: Principal): boolean =>
      typeFilter !== (principal.kind === 'user' ? 'TEAMS_ONLY' : 'USERS_ONLY') &&
      (principal.id === byAddress ||
        [principal.name, fieldsOf(principal).displayName].some((name) =>
          name?.toLowerCase().startsWith(prefix.toLowerCase()),
        ));
    const { results, ...total } = offsetPage(everyone(matches), query);
    return { ...total, children: results.map(headerOf), prefixFilter: prefix };
  });

  member('GET /repo/v1/userGroupHeaders/batch', 'view', ({ query: { ids = '' } }) => ({
    children: ids
      .split(',')
      .flatMap((id) => (id && accounts.principal(wholeNumber(id, 'An id'))) || [])
      .map(headerOf),
  }));

  member('POST /repo/v1/userGroupHeaders/aliases', 'view', ({ body }) => ({
    list: body(z.object({ list: z.array(z.string()).max(100) }))
      .list.flatMap((name) => accounts.principalNamed(name) ?? [])
      .map(headerOf),
  }));

  member('POST /repo/v1/team', 'modify', (call) => {
    const { name, description } = call.body(z.object({ name: z.string(), description: text }));
    return created(call, teamOf(teams.create(signedIn(call.caller), name, description ?? undefined)));
  });

  member('GET /repo/v1/teams', 'view', ({ query }) => {
    const fragment = query.fragment?.toLowerCase() ?? '';
    return offsetPage(
      everyone(({ kind, name }) => kind === 'team' && name.toLowerCase().includes(fragment)).map(teamOf),
      query,
    );
  });

  member('GET /repo/v1/team/:id', 'view', (call) => teamOf(teams.find(idIn(call))));
  member('DELETE /repo/v1/team/:id', 'modify', (call) => teams.remove(signedIn(call.caller), idIn(call)));

  member('GET /repo/v1/teamMembers/:id', 'view', (call) => {
    const entries = teams
      .members(idIn(call))
      .map((one) => ({ teamId: call.params.id, member: headerOf(one), isAdmin: one.isManager === 1 }));
    return offsetPage(entries, call.query);
  });

  member('PUT /repo/v1/team/:id/member/:member', 'modify', (call) =>
    teams.addMember(signedIn(call.caller), idIn(call), idIn(call, 'member')),
  );
  member('DELETE /repo/v1/team/:id/member/:member', 'modify', (call) =>
    teams.removeMember(signedIn(call.caller), idIn(call), idIn(call, 'member')),
  );
}
