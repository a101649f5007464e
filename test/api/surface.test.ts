// What is promised to users, against its checked-in record. `npm run generate` writes the record anew.
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { expect, test } from 'vitest';
import { program } from '../../kernel-helpers/lib/cli/main.js';
import { problemJsonSchema } from '../../kernel-helpers/lib/solving/schema.js';
import { studyJsonSchema } from '../../kernel-helpers/lib/study/schema.js';
import { folderWith } from '../support/files';
import { ROOT } from '../support/paths';

test.each([
  ['physiobook', 'index'],
  ['physiobook-lab', 'lab-tokens'],
])('the report of %s is up to date', async (name, entry) => {
  const [folder, declarations] = [folderWith(), join(ROOT, 'kernel-helpers', 'lib', `${entry}.d.ts`)];
  const compilerOptions = {
    strict: true,
    module: 'node16',
    lib: ['es2023', 'dom'],
    types: ['node'],
    skipLibCheck: true,
  };
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(ROOT, 'package.json'),
    configObject: {
      projectFolder: ROOT,
      mainEntryPointFilePath: declarations,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: [declarations] } },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: folder,
        reportTempFolder: folder,
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: { default: { logLevel: 'none' } } },
    },
  });
  expect(
    Extractor.invoke(config, { localBuild: true, messageCallback: (message) => (message.handled = true) }).errorCount,
  ).toBe(0);
  const report = readFileSync(join(folder, `${name}.api.md`), 'utf8').replace(
    /^ *\/\/ (@public|\(undocumented\)|\(No @pack).*\n/gm,
    '',
  );
  await expect(report).toMatchFileSnapshot(`${name}.api.md`);
});

test('the list of commands and flags is up to date', async () => {
  const linesOf = (command, above) => {
    const name = `${above} ${command.name()}`.trim();
    const flags = command.options.map(({ flags }) => `    ${flags}`);
    const usage = command.registeredArguments.map((given) =>
      given.required ? `<${given.name()}>` : `[${given.name()}]`,
    );
    return [[name, ...usage].join(' '), ...flags, ...command.commands.flatMap((inner) => linesOf(inner, name))];
  };
  await expect(`${linesOf(program(), '').join('\n')}\n`).toMatchFileSnapshot('commands.txt');
});

test.each([
  ['study', studyJsonSchema],
  ['problem', problemJsonSchema],
])('schema/%s.schema.json is the schema that such files are checked against', async (name, schema) => {
  const filepath = join(ROOT, 'schema', `${name}.schema.json`);
  const text = await format(JSON.stringify(schema(), null, 2), { ...(await resolveConfig(filepath)), filepath });
  await expect(text).toMatchFileSnapshot(filepath);
});
