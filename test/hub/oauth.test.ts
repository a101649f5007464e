import { afterEach, expect, test, vi } from 'vitest';
import { authorization } from '../../kernel-helpers/lib/repository/oauth.js';
import { command, hubHere, python } from '../support/hub';
import { JSON_1, visitor } from '../support/repository';

const { hub, origin, data, addUser } = await hubHere();
const [user, admin] = [addUser('user'), addUser('admin', 'administrator')];
await hub.accounts.setPassword(user.id, 'a long password');
const [asUser, asAdmin] = [user, admin].map((one) => visitor(origin, one));
await asUser.workspace('mine', { a: 'a' }, 'Private work');
const consumer = hub.consumers.add('An <b>app</b>', '*.example.org');

afterEach(() => void vi.useRealTimers());

async function signed(path, { token, extra, method = 'GET', as = consumer, header } = {}) {
  const url = new URL(path, origin);
  const sent = header ?? authorization(method, url, as, token, extra);
  const response = await fetch(url, {
    method,
    headers: { authorization: sent, accept: JSON_1 },
    body: method === 'POST' ? '{"template":{"data":[]}}' : undefined,
    redirect: 'manual',
  });
  const answer = new URLSearchParams(await response.text());
  return {
    status: response.status,
    header: sent,
    key: answer.get('oauth_token'),
    secret: answer.get('oauth_token_secret'),
  };
}

const requestToken = (scope = '', callback = 'oob', as) =>
  signed(`/OAuthRequestToken?scope=${scope}`, { extra: { oauth_callback: callback }, as });
const consentPage = ({ key }) => `/OAuthAuthorizeToken?oauth_token=${key}`;
const approve = async (token) => (await asUser.press(consentPage(token), 'approve')).data.verifier;
const exchange = (token, verifier, as) =>
  signed('/OAuthGetAccessToken', { token, extra: { oauth_verifier: verifier }, as });

async function accessToken(scope) {
  const requested = await requestToken(scope);
  return exchange(requested, await approve(requested));
}

test("Python's requests-oauthlib completes the flow, with a browser's login and consent", async () => {
  const [key, secret] = (
    await command(['hub', 'add-consumer', 'Script', '--domain', 'app.example.org', '--data', data])
  ).stdout
    .trim()
    .split('\n');
  const report = await python(
    `
import json, re, sys, requests
from requests_oauthlib import OAuth1Session
origin, key, secret = sys.argv[1:]
browser = requests.Session()
browser.headers["Accept"] = "text/html"
def submit(page, fields):
    authenticator = re.search('name="_authenticator" value="(\\\\w+)"', page.text)[1]
    return browser.post(page.url, data={"_authenticator": authenticator, **fields}, allow_redirects=False)
report = {}
for callback, placing in (("https://app.example.org/ready?state=a%20b", "AUTH_HEADER"), ("oob", "QUERY")):
    oauth = OAuth1Session(key, client_secret=secret, callback_uri=callback, signature_type=placing)
    oauth.fetch_request_token(origin + "/OAuthRequestToken", params={"scope": ",".join(origin + "/oauth_scope/" + name for name in ("collection", "search"))})
    page = browser.get(oauth.authorization_url(origin + "/OAuthAuthorizeToken"))
    if "/login" in page.url:
        page = browser.get(origin + submit(page, {"form.widgets.name": "user", "form.widgets.password": "a long password", "form.buttons.login": 1}).headers["Location"])
    answer = submit(page, {"form.buttons.approve": 1})
    if callback != "oob": report["state"] = oauth.parse_authorization_response(answer.headers["Location"])["state"]
    oauth.fetch_access_token(origin + "/OAuthGetAccessToken", verifier=re.search('id="verifier">(\\\\w+)', answer.text)[1] if callback == "oob" else None)
    oauth.headers["Accept"] = "application/json"
    titles = lambda response: [link["prompt"] for link in response.json()["collection"]["links"]]
    report[placing] = [titles(oauth.get(origin + "/my-workspaces", params={"odd": "é +*~"})), titles(oauth.post(origin + "/search", data={"Title": "private work"})),
        oauth.get(origin + "/workspace/mine/edit").status_code]
print(json.dumps(report))`,
    origin,
    key,
    secret,
  );
  const expected = [['Private work'], ['Private work'], 403];
  expect(report).toEqual({ state: 'a b', AUTH_HEADER: expected, QUERY: expected });
});

test('replayed, untimely, forged and malformed requests are refused', async () => {
  const token = await accessToken();
  const first = await signed('/my-workspaces', { token });
  const status = async (options, path = '/my-workspaces') => (await signed(path, { token, ...options })).status;
  const secondsOff = (seconds) => ({ extra: { oauth_timestamp: String(Math.floor(Date.now() / 1000) + seconds) } });
  expect([
    first.status,
    await status({ header: first.header }),
    await status(secondsOff(-200)),
    await status(secondsOff(-400)),
    await status(secondsOff(400)),
  ]).toEqual([200, 403, 200, 403, 403]);
  const forOtherPage = authorization('GET', new URL('/exposure', origin), consumer, token);
  const forgeries = [
    { header: forOtherPage },
    { token: { ...token, secret: 'guess' } },
    { as: hub.consumers.add('Another') },
    { token: await requestToken() },
  ];
  expect(await Promise.all(forgeries.map((options) => status(options)))).toEqual([403, 403, 403, 403]);
  const malformed = [
    { header: 'OAuth realm="x"' },
    { extra: { oauth_signature_method: 'PLAINTEXT' } },
    { extra: { oauth_nonce: 'short' } },
  ];
  expect([
    ...(await Promise.all(malformed.map((options) => status(options)))),
    await status({}, '/my-workspaces?oauth_token=twice'),
  ]).toEqual([400, 400, 400, 400]);
  expect(await status({}, '/repo/v1/userProfile')).toBe(401);
});

test('a request token needs consent and its verifier, is used once, and expires', async () => {
  const requested = await requestToken();
  expect((await exchange(requested, 'unapproved')).status).toBe(401);
  const verifier = await approve(requested);
  expect((await asAdmin.get(consentPage(requested))).status).toBe(400);
  expect([
    (await exchange(requested, 'wrong')).status,
    (await exchange(requested, verifier)).status,
    (await exchange(requested, verifier)).status,
  ]).toEqual([401, 200, 401]);
  const denied = await requestToken();
  await asUser.press(consentPage(denied), 'deny');
  expect((await asUser.get(consentPage(denied))).status).toBe(400);
  const late = await requestToken();
  const lateVerifier = await approve(late);
  vi.setSystemTime(Date.now() + 181_000);
  expect((await exchange(late, lateVerifier)).status).toBe(401);
});

test.each([
  ['https://a.example.org/x', 200],
  ['http://a.b.example.org', 200],
  ['https://example.org/', 400],
  ['https://notexample.org/', 400],
  ['https://a.example.org.invalid/', 400],
  ['https://a.example.org@other.invalid/', 400],
  ['https://a.example.org:8443/', 400],
  ['javascript://a.example.org/%0a1', 400],
  ['', 400],
])('the callback %j gives %i for *.example.org', async (callback, status) => {
  expect((await requestToken('', callback)).status).toBe(status);
});

test('a scope limits views and methods, and stays as it was granted', async () => {
  const setProfile = (places, methods = 'GET') =>
    asAdmin.press('/manage-oauth-scopes', 'apply', { name: 'narrow', title: 'Narrow', methods, places });
  await setProfile('Workspace/listing Site/search');
  const old = await accessToken(`${origin}/oauth_scope/narrow`);
  const reach = (token) =>
    Promise.all(
      [['/my-workspaces'], ['/search'], ['/search', 'POST'], ['/workspace/mine']].map(
        async ([path, method]) => (await signed(path, { token, method })).status,
      ),
    );
  expect(await reach(old)).toEqual([200, 200, 403, 403]);
  await setProfile('Workspace/view Site/search', 'GET POST');
  expect([await reach(old), await reach(await accessToken('narrow'))]).toEqual([
    [200, 200, 403, 403],
    [403, 200, 200, 200],
  ]);
  expect([(await requestToken('unknown')).status, (await setProfile('Account/authorize')).error.message]).toEqual([
    403,
    expect.stringContaining('Account/authorize'),
  ]);

  const widest = await accessToken('collection,search,workspace_tempauth,workspace_full');
  for (const path of [
    '/OAuthAuthorizeToken',
    '/issued_oauth_tokens',
    '/workspace/mine/info/refs?service=git-receive-pack',
  ])
    expect((await signed(path, { token: widest })).status).toBe(403);
  for (const path of ['/manage-oauth-scopes', '/manage-oauth-consumers'])
    expect((await asUser.get(path)).status).toBe(403);
});

test('a user revokes a token, and an administrator a consumer', async () => {
  const [one, two] = [await accessToken(), await accessToken()];
  const works = async (token, as) => (await signed('/my-workspaces', { token, as })).status === 200;
  await asAdmin.press('/issued_oauth_tokens', 'revoke', { key: two.key });
  await asUser.press('/issued_oauth_tokens', 'revoke', { key: one.key });
  expect([await works(one), await works(two)]).toEqual([false, true]);

  const added = (await asAdmin.press('/manage-oauth-consumers', 'add', { title: 'Short-lived' })).data;
  const requested = await requestToken('', 'oob', added);
  const token = await exchange(requested, await approve(requested), added);
  expect(await works(token, added)).toBe(true);
  await asAdmin.press('/manage-oauth-consumers', 'remove', { key: added.key });
  expect(await works(token, added)).toBe(false);
});

test("another site's form cannot grant access, log in, or change anything", async () => {
  const cookie = `physiobook_session=${hub.tokens.issue(user.id, 'browser')}`;
  const authenticatorOf = async (path, headers) =>
    /name="_authenticator" value="(\w+)"/.exec(await (await fetch(origin + path, { headers })).text())[1];
  const post = async (path, fields, headers = { cookie }) =>
    (await fetch(origin + path, { method: 'POST', headers, body: new URLSearchParams(fields), redirect: 'manual' }))
      .status;
  const page = consentPage(await requestToken());
  const shown = await fetch(`${origin}${page}&form.buttons.approve=1`, { headers: { cookie } });
  expect([shown.headers.get('x-frame-options'), await shown.text()]).toEqual([
    'DENY',
    expect.stringContaining('An &#60;b&#62;app'),
  ]);
  const [own, foreign] = [await authenticatorOf(page, { cookie }), await authenticatorOf('/login')];
  for (const _authenticator of ['', foreign]) {
    expect(await post(page, { _authenticator, 'form.buttons.approve': 1 })).toBe(403);
    expect(
      await post('/workspace/mine/sharing', {
        _authenticator,
        'form.widgets.visibility': 'public',
        'form.buttons.apply': 1,
      }),
    ).toBe(403);
    expect(
      await post(
        '/login',
        {
          _authenticator,
          'form.widgets.name': 'user',
          'form.widgets.password': 'a long password',
          'form.buttons.login': 1,
        },
        {},
      ),
    ).toBe(403);
  }
  expect([
    await post('/workspace/mine/request_temporary_password', {}),
    await post(page, { _authenticator: own, 'form.buttons.approve': 1 }),
  ]).toEqual([403, 200]);
  const login = {
    _authenticator: own,
    'form.widgets.name': 'user',
    'form.widgets.password': user.token,
    'form.buttons.login': 1,
  };
  const loggedIn = await fetch(`${origin}/login?came_from=//other.invalid`, {
    method: 'POST',
    headers: { cookie },
    body: new URLSearchParams(login),
    redirect: 'manual',
  });
  expect([loggedIn.headers.get('location'), loggedIn.headers.get('set-cookie')]).toEqual([
    '/pmr2-dashboard',
    expect.stringMatching(/HttpOnly; SameSite=Lax/),
  ]);
});
