import fastify, { type FastifyInstance } from 'fastify';
import { messageOf } from '../errors';
import { packageVersion } from '../files/folders';
import { HUB_HEADER } from '../synapse/protocol';
import { legacyRoutes } from './accounts/legacy-routes';
import { peopleRoutes } from './accounts/people-routes';
import { tokenRoutes } from './accounts/token-routes';
import { MOST_JSON_BYTES, acceptJson, acceptStreams, routerFor } from './api';
import type { Hub } from './hub';
import { oauthAdministration, oauthPages } from './oauth/pages';
import { accountPages } from './pages/account-pages';
import { Site } from './pages/site';
import { exposureForms } from './repository/exposure-forms';
import { exposurePages } from './repository/exposure-pages';
import { filePages } from './repository/file-pages';
import { gitRoutes } from './repository/git-routes';
import { searchPage } from './repository/search-page';
import { seedModels } from './repository/seed';
import { workspacePages } from './repository/workspace-pages';
import { accessRoutes } from './store/access-routes';
import { activityRoutes } from './store/activity-routes';
import { entityRoutes } from './store/entity-routes';
import { contentRoutes, fileRoutes } from './store/file-routes';

const SILENCE_MS = 10 * 60_000;

/** Takes the data folder for this process, and makes the server, which the caller lets listen. It logs no request. */
export function createServer(hub: Hub): FastifyInstance {
  hub.data.claim();
  hub.uploads.tidy();
  const version = packageVersion();
  const app = fastify({
    bodyLimit: MOST_JSON_BYTES,
    connectionTimeout: SILENCE_MS,
    forceCloseConnections: true,
    pluginTimeout: 0,
    routerOptions: { ignoreTrailingSlash: true },
    // Only a proxy on this machine may say whom it speaks for.
    trustProxy: hub.address === undefined ? false : 'loopback',
  });
  app.addHook('onRequest', async (_request, reply) => {
    reply.headers({
      [HUB_HEADER]: version,
      'cache-control': 'no-store',
      'content-security-policy': "default-src 'none'; frame-ancestors 'none'",
      'referrer-policy': 'same-origin',
      'x-content-type-options': 'nosniff',
    });
  });
  app.setNotFoundHandler(({ method, url }, reply) =>
    reply
      .status(404)
      .send({ reason: `This hub has no route ${method} ${url.split('?')[0]}. Its manual lists those that it has.` }),
  );
  app.register(async (scope) => {
    acceptJson(scope);
    const route = routerFor(scope, hub);
    route('GET /repo/v1/version', 'open', () => ({ version, stackInstance: 'physiobook' }));
    for (const add of [tokenRoutes, legacyRoutes, peopleRoutes, entityRoutes, accessRoutes, activityRoutes, fileRoutes])
      add(route, hub);
  });
  app.register(async (scope) => {
    acceptStreams(scope);
    contentRoutes(routerFor(scope, hub), hub);
  });
  app.register(async (scope) => {
    const site = new Site(scope, hub);
    for (const add of [
      accountPages,
      searchPage,
      workspacePages,
      filePages,
      exposurePages,
      exposureForms,
      oauthPages,
      oauthAdministration,
    ])
      add(site, hub);
  });
  app.register(async (scope) => gitRoutes(scope, hub));
  // The store is of use even without git.
  app.addHook('onReady', () =>
    seedModels(hub).catch((error: unknown) =>
      console.error(`The bundled models are not in the repository: ${messageOf(error)}`),
    ),
  );
  return app;
}
