import { execFileSync } from 'node:child_process';
import { devNull } from 'node:os';
import { cellml, component, importing } from './cellml';
import { folderWith } from './files';
import { run } from './hub';

export const JSON_1 = 'application/vnd.physiome.pmr2.json.1';

const GIT_ENV = {
  GIT_CONFIG_GLOBAL: devNull,
  GIT_TERMINAL_PROMPT: '0',
  GIT_AUTHOR_NAME: 'Test',
  GIT_AUTHOR_EMAIL: 't@localhost',
  GIT_COMMITTER_NAME: 'Test',
  GIT_COMMITTER_EMAIL: 't@localhost',
};

export const git = (cwd, ...args) => run('git', args, { cwd, env: GIT_ENV });
export const gitNow = (cwd, ...args) =>
  execFileSync('git', args, { cwd, env: { ...process.env, ...GIT_ENV }, stdio: 'pipe' });

export function commitIn(folder, message = 'A commit') {
  gitNow(folder, 'add', '--all');
  gitNow(folder, 'commit', '--allow-empty', '-m', message);
  return String(gitNow(folder, 'rev-parse', 'HEAD')).trim();
}

export function gitFolder(files, branch = 'main') {
  const folder = folderWith(files);
  gitNow(folder, 'init', `--initial-branch=${branch}`);
  return { folder, commit: commitIn(folder) };
}

export const withPassword = (address, name, password) =>
  address.replace('://', `://${encodeURIComponent(name)}:${password}@`);

export const described = (
  title,
  more = '',
) => `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/">
<rdf:Description rdf:about=""><dc:title>${title}</dc:title>${more}</rdf:Description></rdf:RDF>`;

export const decayPart = (rate = 1) => cellml(component('cell', `t k=${rate} s=2 y=0`, 'd(y, t) = s - k * y'));
export const importer = (href, ...more) =>
  cellml(...more, importing(href, '<component name="cell" component_ref="cell"/>'));

/** A model with an import, in a folder whose name needs escaping. */
export const decayFiles = (title = 'Decay', more) => ({
  'main.cellml': importer('sub%20parts/cell.cellml', described(title, more)),
  'sub parts/cell.cellml': decayPart(),
});

/** Speaks the repository's protocol to a hub without our client. `user` has a `token`, or is `undefined` for nobody. */
export function visitor(origin, user) {
  const headers = { accept: JSON_1, ...(user && { authorization: `Bearer ${user.token}` }) };
  const answer = async (response) => {
    const text = await response.text();
    const json = response.headers.get('content-type')?.includes('json') ? JSON.parse(text) : undefined;
    const data = Object.fromEntries(json?.collection?.items?.[0]?.data.map(({ name, value }) => [name, value]) ?? []);
    return {
      status: response.status,
      url: response.url,
      headers: response.headers,
      text,
      json,
      data,
      ...json?.collection,
    };
  };
  const get = async (path, more) => answer(await fetch(new URL(path, origin), { headers: { ...headers, ...more } }));
  const post = async (path, values) => {
    const data = Object.entries(values).map(([name, value]) => ({ name, value }));
    return answer(
      await fetch(new URL(path, origin), { method: 'POST', headers, body: JSON.stringify({ template: { data } }) }),
    );
  };
  const press = (path, button, values = {}) =>
    post(path, {
      ...Object.fromEntries(Object.entries(values).map(([name, value]) => [`form.widgets.${name}`, value])),
      [`form.buttons.${button}`]: true,
    });
  return {
    get,
    post,
    press,
    /** Makes a workspace, and pushes files to it with real git. */
    async workspace(id, files, title = id) {
      const { url: href } = await press('/workspace/+/addWorkspace', 'add', { id, title });
      const { folder, commit } = gitFolder(files);
      const remote = withPassword(href, user.name, user.token);
      const push = async (...args) => {
        const { status, stderr } = await git(folder, 'push', remote, ...(args.length > 0 ? args : ['main']));
        if (status !== 0) throw new Error(stderr);
      };
      await push();
      const expose = async (values, at = commit) => {
        const made = await press(`${href}/create_exposure/${at}`, 'add', values);
        if (made.error) throw new Error(made.error.message);
        return made.url;
      };
      return { href, folder, commit, push, expose };
    },
  };
}
