import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { folderWith } from '../support/files';
import { api, command, hubHere, python } from '../support/hub';

const { hub, origin, data, addUser } = await hubHere(join(folderWith(), 'hub'));
const as = (credentials, line, body) => api(origin, credentials, line, body);
const whoIs = async (credentials) => {
  const { status, body } = await as(credentials, 'GET /repo/v1/userProfile');
  return body.userName ?? status;
};
const admin = (args, input) => command(['hub', ...args, '--data', data], { input });
const HOUR = 3_600_000;
const pass = (milliseconds) => vi.setSystemTime(Date.now() + milliseconds);

async function userWithPassword(name) {
  const user = addUser(name);
  await hub.accounts.setPassword(user.id, 'a long password');
  return {
    ...user,
    logIn: (password = 'a long password') => as({}, 'POST /auth/v1/session', { email: name, password }),
  };
}

afterEach(() => void vi.useRealTimers());

test('the commands manage users while the hub runs, and nothing secret can be read from its folder', async () => {
  const added = await admin(
    ['add-user', 'student', '--password', '--curator', '--email', 'student@example.org'],
    'first password\n',
  );
  expect(added).toEqual({ status: 0, stdout: expect.stringMatching(/^\S+\n$/), stderr: '' });
  const token = added.stdout.trim();
  expect(await whoIs(token)).toBe('student');
  const logIn = async (password) =>
    (await as({}, 'POST /auth/v1/login2', { username: 'student@example.org', password })).status;
  expect(await logIn('first password')).toBe(201);
  await admin(['set-password', 'student'], 'second password\r\n');
  expect([await logIn('first password'), await logIn('second password')]).toEqual([401, 201]);
  await admin(['grant', 'student', 'administrator']);
  await admin(['revoke', 'student', 'curator']);
  expect((await admin(['users'])).stdout).toBe('student\tadministrator\n');
  expect((await as(token, 'POST /auth/v1/user', { email: 'guest@example.org' })).status).toBe(201);

  for (const name of ['', ...readdirSync(data, { recursive: true })]) {
    const status = statSync(join(data, name));
    expect(status.mode & 0o077).toBe(0);
    if (status.isFile() && name !== 'hub.lock')
      expect(readFileSync(join(data, name), 'latin1')).not.toMatch(new RegExp(`${token}|(first|second) password`));
  }
  await admin(['revoke-tokens', 'student']);
  expect([await whoIs(token), await whoIs((await admin(['new-token', 'student'])).stdout.trim())]).toEqual([
    401,
    'student',
  ]);
});

test.each([
  [['add-user', 'PUBLIC'], /is taken/],
  [['add-user', 'two words'], /cannot be a user name/],
  [['add-user', 'short', '--password'], /from 8 to 1024/],
  [['grant', 'nobody', 'curator'], /no user "nobody"/],
  [['--port', '0'], /Another hub is serving/],
])('hub %j is refused', async (args, message) => {
  expect(await admin(args, 'abc\n')).toEqual({ status: 1, stdout: '', stderr: expect.stringMatching(message) });
});

test('a personal token has scopes, can be revoked, and expires when unused for 180 days', async () => {
  const { call, token } = addUser('tokens');
  const viewer = (await call('POST /auth/v1/personalAccessToken', { name: 'viewer', scope: ['view'] })).body.token;
  const attempts = [
    'GET /repo/v1/userProfile',
    'POST /repo/v1/activity',
    'POST /auth/v1/personalAccessToken',
    'GET /auth/v1/secretKey',
  ];
  expect(await Promise.all(attempts.map(async (line) => (await as(viewer, line)).status))).toEqual([
    200, 403, 403, 403,
  ]);
  const { id } = (await call('GET /auth/v1/personalAccessToken')).body.results.find(({ name }) => name === 'viewer');
  await call(`DELETE /auth/v1/personalAccessToken/${id}`);
  expect(await whoIs(viewer)).toBe(401);
  for (const [days, expected] of [
    [179, 'tokens'],
    [179, 'tokens'],
    [181, 401],
  ]) {
    pass(days * 24 * HOUR);
    expect(await whoIs(token)).toBe(expected);
  }
});

test('a session of 2013 needs the terms accepted, lasts 24 hours, and can be refreshed and ended', async () => {
  const { logIn } = await userWithPassword('session@example.org');
  const { sessionToken, acceptsTermsOfUse } = (await logIn()).body;
  const refresh = () => as({}, 'PUT /auth/v1/session', { sessionToken });
  expect([acceptsTermsOfUse, await whoIs({ sessionToken })]).toEqual(['false', 403]);
  expect(await refresh()).toMatchObject({ status: 403, body: { reason: 'Terms of use must be signed' } });
  await as({}, 'POST /auth/v1/termsOfUse', { sessionToken, acceptsTermsOfUse: 'true' });
  pass(23 * HOUR);
  expect((await refresh()).status).toBe(204);
  pass(23 * HOUR);
  expect([await whoIs({ sessionToken }), await whoIs(sessionToken)]).toEqual(['session@example.org', 401]);
  pass(2 * HOUR);
  expect(await refresh()).toMatchObject({ status: 401, body: { reason: 'Session token is not valid' } });
  const expired = await as({ sessionToken }, 'GET /repo/v1/userProfile');
  expect([expired.body, expired.headers.get('www-authenticate')]).toEqual([
    'The token provided was invalid or expired.',
    '"Digest" your email',
  ]);

  const [one, two] = [(await logIn()).body, (await logIn()).body].map((body) => ({ sessionToken: body.sessionToken }));
  expect((await as(one, 'DELETE /auth/v1/session')).status).toBe(204);
  expect([await whoIs(one), await whoIs(two)]).toEqual([401, 401]);
});

test('a request signed as in 2013 is taken within five minutes, for its own path, until the key is dropped', async () => {
  const { call, name, client } = addUser('signer@example.org');
  const { secretKey } = (await call('GET /auth/v1/secretKey')).body;
  const file = await client.storeFile((await client.project('Signed')).id, 'a', Buffer.from('a'));
  const [profile, acl, dropping] = await python(
    `
import base64, datetime, hashlib, hmac, json, sys
key, user, *paths = sys.argv[1:]
time = datetime.datetime.now(datetime.timezone(datetime.timedelta(hours=-7))).isoformat(timespec="milliseconds")
sign = lambda path: base64.b64encode(hmac.new(base64.b64decode(key), (user + path + time).encode(), hashlib.sha1).digest()).decode()
print(json.dumps([{"userId": user, "signatureTimestamp": time, "signature": sign(path)} for path in paths]))`,
    secretKey,
    name,
    '/repo/v1/userProfile',
    `/repo/v1/entity/${file.id}/acl`,
    '/auth/v1/secretKey',
  );
  expect([await whoIs(profile), await whoIs(acl), await whoIs({ ...profile, userId: 'student' })]).toEqual([
    name,
    401,
    401,
  ]);
  expect((await as(acl, `GET /repo/v1/entity/${file.id}/acl?any=query`)).body.resourceAccess).toMatchObject([
    { groupName: name },
  ]);
  for (const minutes of [6, -12]) {
    pass(minutes * 60_000);
    expect(await whoIs(profile)).toBe(401);
  }
  vi.useRealTimers();
  expect([
    (await as(dropping, 'GET /auth/v1/secretKey')).status,
    (await as(dropping, 'DELETE /auth/v1/secretKey')).status,
  ]).toEqual([403, 204]);
  expect(await whoIs(profile)).toBe(401);
});

test('ten failed logins, even at once, block a name for five minutes', async () => {
  const { logIn } = await userWithPassword('guessed');
  const answers = await Promise.all(Array.from({ length: 14 }, () => logIn('a wrong guess')));
  expect(answers.map(({ status }) => status).sort()).toEqual([...Array(10).fill(401), ...Array(4).fill(429)]);
  const blocked = await logIn();
  expect([blocked.status, Number(blocked.headers.get('retry-after')) > 200]).toEqual([429, true]);
  pass(301_000);
  expect((await logIn()).status).toBe(201);
});

test("others do not see a profile's private fields", async () => {
  const [one, two] = [addUser('one@example.org'), addUser('two')];
  const profile = (await one.call('GET /repo/v1/userProfile')).body;
  const own = (
    await one.call('PUT /repo/v1/userProfile', { ...profile, company: 'A lab', rStudioUrl: 'http://localhost' })
  ).body;
  const { rStudioUrl, emails, ...shown } = own;
  expect([rStudioUrl, emails, shown.company]).toEqual(['http://localhost', ['one@example.org'], 'A lab']);
  expect((await two.call(`GET /repo/v1/userProfile/${one.id}`)).body).toEqual(shown);
});
