import { signedIn } from '../accounts/caller';
import type { Hub } from '../hub';
import { Refusal } from '../refusal';
import { FieldError, type Site } from './site';
import { link } from './view';
import { sessionIn, setSession } from './visitor';

/** Only a path of this hub, so that the login page leads nowhere else. */
const safePath = (given: unknown): string =>
  typeof given === 'string' && /^\/(?![/\\])[\x21-\x7e]*$/.test(given) ? given : '/pmr2-dashboard';

/** The front page, the dashboard, and logging in with a browser. */
export function accountPages(site: Site, hub: Hub): void {
  const { accounts, tokens } = hub;

  for (const path of ['/', '/welcome']) {
    site.page(path, 'Site/view', ({ origin }) => ({
      title: 'Physiobook hub',
      text: ['A repository of models, and a store of results.'],
      links: [
        link('bookmark', `${origin}/exposure`, 'Main model listing'),
        link('bookmark', `${origin}/workspace`, 'Workspaces'),
        link('bookmark', `${origin}/search`, 'Search'),
        link('bookmark', `${origin}/pmr2-dashboard`, 'Dashboard'),
      ],
    }));
  }

  site.page('/pmr2-dashboard', 'Site/dashboard', ({ origin, caller: { account } }) => ({
    title: 'Dashboard',
    items: account && [{ href: `${origin}/pmr2-dashboard`, data: { user: account.name } }],
    links: [
      link('bookmark', `${origin}/pmr2-dashboard/workspace-home`, 'List personal workspaces', 'workspace-home'),
      link('bookmark', `${origin}/pmr2-dashboard/workspace-add`, 'Create personal workspace', 'workspace-add'),
      link('bookmark', `${origin}/issued_oauth_tokens`, 'Applications that have access'),
      ...(account?.isCurator
        ? [link('bookmark', `${origin}/exposure?state=pending`, 'Exposures that wait for a curator')]
        : []),
      ...(account?.isAdministrator
        ? [
            link('bookmark', `${origin}/manage-oauth-consumers`, 'OAuth consumers'),
            link('bookmark', `${origin}/manage-oauth-scopes`, 'OAuth scope profiles'),
          ]
        : []),
    ],
  }));
  site.page('/pmr2-dashboard/workspace-home', 'Site/dashboard', ({ origin }) => ({
    redirect: `${origin}/my-workspaces`,
  }));
  site.page('/pmr2-dashboard/workspace-add', 'Site/dashboard', ({ origin }) => ({
    redirect: `${origin}/workspace/+/addWorkspace`,
  }));

  site.form('/login', 'Account/login', 'view', ({ request, reply, query }) => ({
    title: 'Log in',
    fields: {
      name: { prompt: 'Name', required: true },
      password: { prompt: 'Password', description: 'or a personal access token', type: 'Password', required: true },
    },
    buttons: {
      login: [
        'Log in',
        async ({ name, password }) => {
          const { account, scopes } = await accounts
            .logInWith(tokens, name, password, request.ip)
            .catch((error: unknown) => {
              throw error instanceof Refusal && error.status === 401
                ? new FieldError('password', error.message)
                : error;
            });
          setSession(hub, reply, tokens.issue(account.id, 'browser', '', scopes));
          return { redirect: safePath(query.came_from) };
        },
      ],
    },
  }));

  site.form('/logout', 'Account/login', 'view', ({ caller, request }) => ({
    title: 'Log out',
    fields: {},
    buttons: {
      logout: [
        'Log out',
        () => {
          tokens.revoke(signedIn(caller).id, tokens.find(sessionIn(request) ?? '', 'browser')?.id ?? 0);
          return { redirect: '/' };
        },
      ],
    },
  }));
}
