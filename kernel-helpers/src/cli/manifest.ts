import { dirname } from 'node:path';
import { checkFolder } from '../curating/check';
import { expose, findCurated } from '../curating/expose';
import { createManifest, openManifest } from '../curating/manifest-file';
import { STATE_WORDS, isMismatch, type Outline, type OutlineEntry } from '../curation/manifest/outline';
import { plainText } from '../net/http';
import { counted } from '../text';
import { interruption } from './interruption';
import { print } from './output';

const printLines = (lines: string[]): Promise<void> => print(lines.map((line) => `${line}\n`));
const printJson = (value: unknown): Promise<void> => printLines([JSON.stringify(value, null, 2)]);

export async function initManifest(folder: string): Promise<void> {
  const manifest = await createManifest(folder);
  const { length } = (await manifest.outline()).entries.filter(({ state }) => state);
  console.error(`${manifest.path} lists ${counted(length, 'file')}.`);
}

async function outlineAt(path: string): Promise<Outline> {
  const outline = await openManifest(path).outline();
  for (const problem of outline.problems) console.error(problem);
  if (outline.problems.length > 0) process.exitCode = 1;
  return outline;
}

function describe({ path, isFolder, title, method, defaultPage, state, flags }: OutlineEntry): string[] {
  const details = [
    state !== 'unlisted' && `title: ${title}`,
    method && `method: ${method}`,
    defaultPage && `default page: ${defaultPage}`,
    ...flags.map(({ urn, from }) => `flag: ${urn} (from ${from === path ? 'this entry' : from || 'the root'})`),
  ];
  return [
    `${path || '.'}${isFolder ? '/' : ''}${state ? `  [${STATE_WORDS[state]}]` : ''}`,
    ...details.flatMap((line) => (line ? `    ${plainText(line, Infinity)}` : [])),
  ];
}

export async function showManifest(path: string, { json }: { json?: boolean }): Promise<void> {
  const outline = await outlineAt(path);
  await (json ? printJson(outline) : printLines(outline.entries.flatMap(describe)));
}

export async function verifyManifest(path: string, { repository }: { repository?: string }): Promise<void> {
  const { entries } = await outlineAt(path);
  if (entries.some(isMismatch)) process.exitCode = 1;
  await printLines(entries.flatMap(({ path: file, state }) => (state ? `${file}: ${STATE_WORDS[state]}` : [])));
  if (repository === undefined) return;
  const { exposure, isCurated } = await findCurated(path, { address: repository });
  const known = exposure
    ? `This manifest made ${exposure.href}, which is ${exposure.state}.`
    : 'No exposure that you can see there was made from this manifest.';
  await printLines([`${known} This is ${isCurated ? '' : 'not '}the curated copy.`]);
  if (!isCurated) process.exitCode = 1;
}

export async function checkModels(path: string, { json }: { json?: boolean }): Promise<void> {
  const checks = await checkFolder(path.endsWith('.rdf') ? dirname(path) : path);
  if (json) return printJson(checks);
  if (checks.length === 0) console.error(`${path} holds no .cellml file.`);
  await printLines(
    checks.flatMap(({ path: file, findings, supported }) => [
      file,
      ...findings.map(({ step, hasPassed, text }) => `    ${step} ${hasPassed ? 'passed' : 'FAILED'}: ${text}`),
      ...supported.map((urn) => `    supports ${urn}`),
    ]),
  );
}

export async function exposeManifest(path: string, flags: { repository?: string; exposure?: string }): Promise<void> {
  const { exposure, manualStep } = await expose(path, {
    address: flags.repository,
    exposure: flags.exposure,
    signal: interruption(),
  });
  if (exposure) console.log(exposure);
  else
    console.error(
      `The files are pushed. Start the exposure on this page, and then run this again with --exposure and the address that it leads to:\n${manualStep}`,
    );
}
