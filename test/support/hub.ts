import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer as createHttpServer, request } from 'node:http';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { DataFolder } from '../../kernel-helpers/lib/hub/data-folder.js';
import { Hub } from '../../kernel-helpers/lib/hub/hub.js';
import { createServer } from '../../kernel-helpers/lib/hub/server.js';
import { clientFor } from '../../kernel-helpers/lib/synapse/client.js';
import { folderWith } from './files';
import { peerPython } from './install';
import { CLI } from './paths';

const cleanUps = [];
afterAll(() => Promise.all(cleanUps.map((cleanUp) => cleanUp())));

/** Calls a route. `as` is a bearer token, or headers. */
export async function api(origin, as, line, body) {
  const [method, path] = line.split(' ');
  const headers = typeof as === 'string' ? { authorization: `Bearer ${as}` } : as;
  const response = await fetch(origin + path, {
    method,
    headers,
    body: body && JSON.stringify(body),
    redirect: 'manual',
  });
  const text = await response.text();
  const isJson = response.headers.get('content-type')?.includes('json');
  return { status: response.status, headers: response.headers, body: isJson && text ? JSON.parse(text) : text };
}

/** A hub in this process, so that a test can set its clock and list its routes. */
export async function hubHere(data = folderWith()) {
  const hub = new Hub(new DataFolder(data));
  const app = createServer(hub);
  const routes = [];
  app.addHook(
    'onRoute',
    ({ method, url }) =>
      void routes.push(
        ...[method]
          .flat()
          .filter((one) => one !== 'HEAD')
          .map((one) => `${one} ${url}`),
      ),
  );
  const origin = await app.listen({ port: 0, host: '127.0.0.1' });
  cleanUps.push(() => app.close());
  const addUser = (name, ...roles) => {
    const { id } = hub.accounts.add(name);
    for (const role of roles) hub.accounts.setRole(id, role, true);
    const token = hub.tokens.issue(id, 'personal');
    return { id, name, token, client: clientAs(origin, token), call: (line, body) => api(origin, token, line, body) };
  };
  return { hub, data, origin, routes, addUser };
}

export const clientAs = (service, token) => clientFor({ service }, true, token);

/** A hub as a lab runs it. */
export async function hubProcess(data, port = 0, wrap = (command, ...args) => [command, args]) {
  const child = spawn(...wrap(process.execPath, CLI, 'hub', '--data', data, '--port', String(port)), {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  const stop = (signal = 'SIGTERM') => (child.kill(signal), exited);
  cleanUps.push(stop);
  const [line] = await Promise.race([
    once(child.stdout, 'data'),
    exited.then(() => Promise.reject(new Error('The hub did not start.'))),
  ]);
  return { origin: /http\S+/.exec(String(line))[0], stop };
}

/** Any server on the loopback address. */
export async function serve(handle) {
  const server = createHttpServer(handle);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => (server.closeAllConnections(), server.close());
  cleanUps.push(close);
  return { origin: `http://127.0.0.1:${server.address().port}`, close };
}

/**
 * Stands in front of a hub, and lists the requests. `proxy.fault(line)` may answer `{before: status}` to refuse one,
 * `{after: status}` to pass it on and lose its answer (`'drop'` breaks the connection), or `{change}` to alter that.
 */
export async function faultyProxy(target) {
  const proxy = { seen: [], fault: () => {} };
  const { origin } = await serve(async (incoming, outgoing) => {
    const line = `${incoming.method} ${incoming.url}`;
    proxy.seen.push({ line, headers: incoming.headers });
    const { before, after, change = (bytes) => bytes, headers, cutAt, hide } = (await proxy.fault(line)) || {};
    const fail = (status) =>
      status === 'drop' ? outgoing.destroy() : outgoing.writeHead(status, headers).end('<html>Down</html>');
    if (before) return void incoming.resume().on('end', () => fail(before));
    const passed = request(
      target + incoming.url,
      { method: incoming.method, headers: incoming.headers },
      async (answer) => {
        const bytes = change(Buffer.concat(await answer.toArray()));
        if (after) return fail(after);
        delete answer.headers[hide];
        outgoing.writeHead(answer.statusCode, { ...answer.headers, 'content-length': bytes.length });
        if (cutAt) outgoing.write(bytes.subarray(0, cutAt), () => outgoing.destroy());
        else outgoing.end(bytes);
      },
    );
    incoming.pipe(passed.on('error', () => fail(502)));
  });
  return Object.assign(proxy, {
    origin,
    count: (pattern) => proxy.seen.filter(({ line }) => pattern.test(line)).length,
  });
}

/** Runs a program without blocking, so that a server in this process can answer it. */
export function run(command, args, { input = '', env, ...options } = {}) {
  return new Promise((resolve) => {
    const child = execFile(
      command,
      args,
      { timeout: 100_000, ...options, env: { ...process.env, ...env } },
      (error, stdout, stderr) => resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
    child.stdin.on('error', () => {}).end(input);
  });
}

export const command = (args, options) => run(process.execPath, [CLI, ...args], options);

/** Runs a Python script with the peers' libraries, in an empty home, and gives the JSON of its last line. */
export async function python(script, ...args) {
  const home = folderWith({ 'script.py': script });
  const { status, stdout, stderr } = await run(peerPython(), [join(home, 'script.py'), ...args], {
    cwd: home,
    env: { HOME: home },
  });
  if (status !== 0) throw new Error(stderr.slice(-3000));
  return JSON.parse(stdout.trim().split('\n').at(-1));
}
