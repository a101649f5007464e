import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as physiobook from '../../kernel-helpers/lib/index.js';
import { cli, folderWith } from '../support/files';
import { NOTEBOOKS, ROOT } from '../support/paths';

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

test('every export is in the manual', () => {
  expect(
    Object.keys(physiobook).filter(
      (name) => !['default', '__esModule'].includes(name) && !read('docs/api.md').includes(`\`${name}`),
    ),
  ).toEqual([]);
});
