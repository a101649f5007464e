// @ts-check
// Installs and builds whatever is missing or out of date. It is JavaScript because it runs before any compiler is there.
const { spawnSync } = require('child_process');
const { createHash } = require('crypto');
const fs = require('fs');
const path = require('path');

const ROOT = path.resolve(__dirname, '..', '..');
const LIBRARY = ['kernel-helpers/src', 'tsconfig.json', 'package-lock.json'];
const EXTENSION = [
  ...LIBRARY,
  'extension/src',
  'extension/style',
  'extension/package.json',
  'extension/tsconfig.json',
  'schema',
];

/** @param {string} message @returns {never} */
function fail(message) {
  console.error(message);
  process.exit(1);
}

/** Messages go to standard error, so that the command that follows has its output to itself.
 * @param {string} command @param {string[]} args @param {boolean} [quiet] @param {string} [cwd] */
function run(command, args, quiet, cwd = ROOT) {
  const shell = process.platform === 'win32' && command === 'npm';
  const result = spawnSync(command, args, { cwd, shell, stdio: ['ignore', quiet ? 'pipe' : 2, 2] });
  if (result.error)
    fail(`${command} is needed, but could not be run (${result.error.message}). Install it, and try again.`);
  if (result.status !== 0)
    fail(`${result.stdout || ''}"${[command, ...args].join(' ')}" failed. Its messages are above.`);
}

/** @param {string[]} sources */
function fingerprint(sources) {
  const hash = createHash('sha256');
  /** @param {string} name */
  const add = (name) => {
    const full = path.join(ROOT, name);
    if (!fs.existsSync(full)) return;
    if (fs.statSync(full).isFile()) hash.update(name).update(fs.readFileSync(full));
    else for (const entry of fs.readdirSync(full).sort()) add(`${name}/${entry}`);
  };
  sources.forEach(add);
  return hash.digest('hex');
}

/** Runs `make` unless `folder` was made from these same sources.
 * @param {string} folder @param {string[]} sources @param {() => void} make */
function update(folder, sources, make) {
  const stamp = path.join(ROOT, folder, '.made-from');
  const wanted = fingerprint(sources);
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === wanted) return;
  make();
  fs.writeFileSync(stamp, wanted);
}

/** @param {string} folder */
const remove = (folder) => fs.rmSync(path.join(ROOT, folder), { recursive: true, force: true });
/** @param {string} project */
const compile = (project) => run(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', project]);

if (parseInt(process.versions.node, 10) < 20) {
  fail(`Physiobook needs Node.js 20 or later, and this is ${process.version}. Install a newer one from nodejs.org.`);
}
update('node_modules', ['package-lock.json'], () => {
  // As npm's own "prepare" step, this runs right after an install; but also before a pack, which installs nothing.
  if (process.env.npm_lifecycle_event === 'prepare' && process.env.npm_command !== 'pack') return;
  console.error('Installing the npm packages…');
  run('npm', ['ci', '--include=dev', '--no-dry-run', '--no-global', '--no-audit', '--no-fund']);
});
update('kernel-helpers/lib', LIBRARY, () => {
  console.error('Building the library…');
  remove('kernel-helpers/lib');
  compile('.');
  // Finding and reading some 200 modules would take a command longer than most simulations do.
  require('esbuild').buildSync({
    absWorkingDir: ROOT,
    entryPoints: ['kernel-helpers/src/cli/main.ts'],
    outfile: 'kernel-helpers/lib/cli/bundle.js',
    bundle: true,
    platform: 'node',
    target: 'node20',
    mainFields: ['module', 'main'],
    external: ['fastify', 'h5wasm', 'libsql', 'piscina', 'undici'],
    minifyWhitespace: true,
    logLevel: 'error',
  });
});
update('jupyter-config/labextensions', EXTENSION, () => {
  console.error('Building the JupyterLab extension…');
  remove('extension/lib');
  compile('extension');
  const core = path.join(ROOT, 'node_modules/@jupyterlab/core-meta/core.package.json');
  const builder = path.join(ROOT, 'node_modules/@jupyter/builder/lib/build-labextension.js');
  // In a folder with a package.json, the builder's list of licences fails on a shared package such as React.
  run(
    process.execPath,
    [builder, '--core-package-file', core, path.join(ROOT, 'extension')],
    true,
    path.join(ROOT, 'extension/src'),
  );
});
