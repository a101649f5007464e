import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, folderWith } from '../support/files';
import { NOTEBOOKS, ROOT } from '../support/paths';
import { addExampleSteps } from '../support/plugins';

const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const examples = (language) =>
  PAGES.flatMap((page) =>
    Array.from(read(page).matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, 'g')), ([, code]) => ({
      page,
      code,
    })),
  );

function projectWith(files) {
  const folder = folderWith(files);
  cpSync(join(NOTEBOOKS, 'models'), join(folder, 'models'), { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules', 'physiobook'));
  addExampleSteps(folder);
  return folder;
}

test.each(examples('ts'))('an example in $page runs (%#)', ({ code }) => {
  const output = execFileSync(process.execPath, ['example.mjs'], {
    cwd: projectWith({ 'example.mjs': code }),
    encoding: 'utf8',
  });
  expect(output).toMatch(/\d/);
  expect(output).not.toMatch(/NaN|undefined/);
});

test.each(examples('json'))('a study or problem file in $page runs', ({ code }) => {
  const isProblem = 'kind' in JSON.parse(code);
  expect(
    cli([isProblem ? 'solve' : 'study', 'study.json'], { cwd: projectWith({ 'study.json': code }) }),
  ).toMatchObject({
    status: 0,
    stderr: isProblem ? expect.stringMatching(/\d/) : '',
  });
});

test.each([
  ['physiobook', 'docs/api.md'],
  ['physiobook-lab', 'docs/plugins.md'],
])('every export of %s is in %s', (report, page) => {
  const names = [...read(`test/api/${report}.api.md`).matchAll(/^export (?:\w+|\{ \w+ as) (\w+)/gm)].map(
    ([, name]) => name,
  );
  expect(names.length).toBeGreaterThan(5);
  expect(names.filter((name) => !new RegExp(`\`${name}\\b`).test(read(page)))).toEqual([]);
});

const anchorsIn = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('every link leads somewhere, and the README lists every page', () => {
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(join(ROOT, target)) && (!anchor || anchorsIn(target).includes(anchor)) ? [] : `${page} ${link}`;
    }),
  );
  expect([broken, PAGES.slice(1).filter((page) => !read('README.md').includes(`(${page})`))]).toEqual([[], []]);
});
