import type { KeyPair } from '../../repository/oauth';
import { signedIn } from '../accounts/caller';
import { isoTime } from '../database';
import type { Hub } from '../hub';
import { formIn, type Outcome, type Site, type Visit } from '../pages/site';
import { refuse } from '../refusal';
import { allowsCallback, type Consumer } from './consumers';
import { profilesOf, type OAuthToken } from './provider';
import { PLACES, rightsText } from './scopes';
import { signedRequest, type SignedRequest } from './signed-request';

const tokenAnswer = ({ key, secret }: KeyPair, more = ''): Outcome => ({
  body: `oauth_token_secret=${secret}&oauth_token=${key}${more}`,
  headers: { 'content-type': 'application/x-www-form-urlencoded' },
});

function callbackWith({ callback, key }: OAuthToken, verifier?: string): Outcome {
  const url = new URL(callback);
  url.search += `${url.search && '&'}oauth_token=${key}${verifier ? `&oauth_verifier=${verifier}` : ''}`;
  return { redirect: url.href };
}

/** The three endpoints, and the page on which users revoke what they have granted. */
export function oauthPages(site: Site, hub: Hub): void {
  const { oauth, consumers, tokens } = hub;
  const signatureIn = ({ request }: Visit): SignedRequest =>
    signedRequest(hub, request, formIn(request)) ?? refuse(400, 'This needs a request that is signed with OAuth 1.0a.');
  const titleOf = ({ consumer }: OAuthToken): string => (consumers.find(consumer) as Consumer).title;

  site.route(['GET', 'POST'], '/OAuthRequestToken', 'open', 'view', (visit) =>
    tokenAnswer(oauth.requestToken(signatureIn(visit), visit.origin), '&oauth_callback_confirmed=true'),
  );
  site.route(['GET', 'POST'], '/OAuthGetAccessToken', 'open', 'view', (visit) =>
    tokenAnswer(oauth.accessToken(signatureIn(visit))),
  );

  site.form('/OAuthAuthorizeToken', 'Account/authorize', 'authorize', ({ caller, query, origin }) => {
    const account = signedIn(caller);
    const token =
      oauth.waiting(String(query.oauth_token)) ??
      refuse(
        400,
        'Invalid Token. It has been answered, or is older than three minutes. Start again in the application.',
      );
    const [title, isOutOfBand] = [titleOf(token), token.callback === 'oob'];
    if (!allowsCallback(consumers.find(token.consumer) as Consumer, token.callback, origin))
      refuse(400, 'Callback is not approved for the client.');
    const approve = (): Outcome => {
      const verifier = oauth.approve(token, account.id);
      if (!isOutOfBand) return callbackWith(token, verifier);
      return {
        title: 'Access is granted',
        text: [`Enter this code in ${title}.`],
        items: [{ href: `${origin}/OAuthAuthorizeToken`, data: { verifier } }],
      };
    };
    const deny = (): Outcome => {
      oauth.remove(token.key);
      return isOutOfBand ? { title: 'Token has been denied.' } : callbackWith(token);
    };
    return {
      title: `Let ${title} act for you?`,
      text: [`${title} asks for these rights to the account of ${account.name}:`, ...rightsText(profilesOf(token))],
      fields: {},
      buttons: { approve: ['Grant access', approve], deny: ['Deny access', deny] },
    };
  });

  site.form('/issued_oauth_tokens', 'Account/tokens', 'authorize', ({ caller }) => {
    const { id } = signedIn(caller);
    const granted = oauth.grantedBy(id);
    const labelOf = (token: OAuthToken): string =>
      `${titleOf(token)}, since ${isoTime(token.createdOn).slice(0, 16).replace('T', ' ')} UTC`;
    const revoke = ({ key }: Record<string, string>): Outcome => {
      oauth.remove(key);
      tokens.revokeAll(id, 'git');
      return { redirect: '/issued_oauth_tokens' };
    };
    return {
      title: 'Applications that have access',
      text:
        granted.length > 0
          ? granted.flatMap((token) => [`${labelOf(token)}, has these rights:`, ...rightsText(profilesOf(token))])
          : ['None has.'],
      fields: {
        key: { prompt: 'Application', required: true, options: granted.map((token) => [token.key, labelOf(token)]) },
      },
      buttons: { revoke: ['Revoke', revoke] },
    };
  });
}

export function oauthAdministration(site: Site, { consumers }: Hub): void {
  const checkAdministrator = ({ caller }: Visit): void =>
    void (signedIn(caller).isAdministrator || refuse(403, 'Only an administrator may do this. Ask one.'));

  site.form('/manage-oauth-consumers', 'Account/consumers', 'authorize', (visit) => {
    checkAdministrator(visit);
    const known = consumers.all();
    const add = ({ title, domain }: Record<string, string>): Outcome => {
      const { key, secret } = consumers.add(title, domain);
      return {
        title: `${title} is registered`,
        text: ['Give these to the application. The secret is not shown again.'],
        items: [{ href: `${visit.origin}/manage-oauth-consumers`, data: { key, secret } }],
      };
    };
    return {
      title: 'OAuth consumers',
      text: [
        known.map(
          ({ title, key, domain }) => `${title}: key ${key}, ${domain ? `callbacks to ${domain}` : 'out of band'}`,
        ),
      ],
      fields: {
        title: { prompt: 'Title', description: 'of a new consumer' },
        domain: { prompt: 'Callback domain', description: 'such as *.example.org; empty for one that is out of band' },
        key: {
          prompt: 'Consumer to remove',
          options: [['', ''], ...known.map(({ key, title }) => [key, title] as const)],
        },
      },
      buttons: {
        add: ['Add', add],
        remove: ['Remove', ({ key }) => (consumers.remove(key), { redirect: '/manage-oauth-consumers' })],
      },
    };
  });

  site.form('/manage-oauth-scopes', 'Account/scopes', 'authorize', (visit) => {
    checkAdministrator(visit);
    const words = (text: string): string[] => text.split(/[\s,]+/).filter(Boolean);
    const apply = ({ name, title, description, methods, places }: Record<string, string>): Outcome => {
      consumers.setProfile({ name, title, description, methods: words(methods.toUpperCase()), places: words(places) });
      return { redirect: '/manage-oauth-scopes' };
    };
    return {
      title: 'OAuth scope profiles',
      text: [
        consumers
          .profiles()
          .map(({ name, methods, places }) => `${name}: ${methods.join(' and ')} on ${places.join(', ')}`),
        'A change does not reach the tokens that exist.',
      ],
      fields: {
        name: { prompt: 'Name', description: 'of a new profile, or of one to replace', required: true },
        title: { prompt: 'Title', required: true },
        description: { prompt: 'Description' },
        methods: { prompt: 'Methods', description: 'GET, POST or both', value: 'GET' },
        places: { prompt: 'Views', description: `any of ${PLACES.join(', ')}`, type: 'Text' },
      },
      buttons: { apply: ['Save', apply] },
    };
  });
}
