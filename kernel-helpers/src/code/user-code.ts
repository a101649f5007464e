// A user's function travels as its source text and is run from that text, on every thread alike. So it can hold
// nothing that the cache key does not.
import { parse } from 'acorn';
import { analyze } from 'eslint-scope';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { PhysiobookError, messageOf } from '../errors';
import { LIBRARY_FOLDER } from '../files/folders';
import type { ModuleExport, Source } from './reference';

/** JavaScript's own globals that neither change nor reach outside, and the helper that esbuild leaves in functions. */
const BUILT_IN = new Set(
  `Array BigInt Boolean Error Float32Array Float64Array Infinity Int8Array Int16Array Int32Array JSON Map Math NaN Number
   Object RangeError RegExp Set String Symbol TypeError Uint8Array Uint16Array Uint32Array console isFinite isNaN
   parseFloat parseInt structuredClone undefined __name`.split(/\s+/),
);

const parseExpression = (source: string): ReturnType<typeof parse> =>
  parse(`(${source})`, { ecmaVersion: 'latest', ranges: true });

/** A function's source as an expression, which that of a method is not. */
function expressionOf(fn: object, role: string): string {
  for (const source of [String(fn), `function ${String(fn)}`]) {
    try {
      parseExpression(source);
      return source;
    } catch {
      continue;
    }
  }
  throw new PhysiobookError(
    `The source of ${role} cannot be read; it may be bound or built in. Write it out as a function of its own.`,
  );
}

/** The source of a function, which must use nothing from around it. */
export function sourceOf(fn: object, role: string): Source {
  const source = expressionOf(fn, role);
  const outside =
    analyze(parseExpression(source) as Parameters<typeof analyze>[0], { ecmaVersion: 2024 }).globalScope?.through ?? [];
  // tslab and tsc reach a variable of another cell or module through an object.
  const nameAt = (start: number): string =>
    /^(?:(?:exports|\w+_\d+)\.)?([^\s.,;()[\]{}+*/<>=&|?:%!-]+)/.exec(source.slice(start - 1))?.[1] ?? '';
  const captured = new Set(
    outside
      .filter(({ identifier }) => !BUILT_IN.has(identifier.name))
      .map(({ identifier }) => nameAt(identifier.range?.[0] ?? 0)),
  );
  if (captured.size > 0) {
    throw new PhysiobookError(
      `${role} uses ${[...captured].join(', ')} from outside itself, where neither a worker nor the cache can see it. ` +
        'Pass values in as its data, define helpers inside it, or export it from a module and give { module, export }.',
    );
  }
  if (/\bMath\s*\.\s*random\b/.test(source)) {
    throw new PhysiobookError(
      `${role} uses Math.random, so its results could never be repeated. Use a seeded design, or pass numbers in as its data.`,
    );
  }
  return { source };
}

/** A module's export with all that it imports, as one expression. A change to any of those files changes the text. */
export function bundledSource({ module, export: name = 'default' }: ModuleExport): Source {
  const { buildSync } = libraryRequire('esbuild') as typeof import('esbuild');
  const path = resolve(module);
  try {
    const { outputFiles } = buildSync({
      stdin: {
        contents: `export { ${JSON.stringify(name)} as run } from ${JSON.stringify(path)};`,
        resolveDir: join(path, '..'),
      },
      absWorkingDir: join(path, '..'),
      bundle: true,
      write: false,
      format: 'iife',
      globalName: 'bundle',
      platform: 'node',
      target: 'node20',
      external: ['physiobook'],
      // This drops the comments that name each file, so the text does not depend on where the files lie.
      minifyWhitespace: true,
      logLevel: 'silent',
    });
    return { source: `(() => { ${outputFiles[0].text} return bundle.run; })()` };
  } catch (error) {
    const [first] = (error as import('esbuild').BuildFailure).errors ?? [];
    const place =
      first?.location && first.location.file !== '<stdin>' ? `${first.location.file}:${first.location.line}: ` : '';
    throw new PhysiobookError(
      `Cannot load "${name}" from ${module}: ${place}${first?.text ?? messageOf(error)}. Check the path, the export's name and the code.`,
    );
  }
}

const libraryRequire = createRequire(join(LIBRARY_FOLDER, 'index.js'));

/** `scope` holds further names for the source to see. */
export function valueOf({ source }: Source, role: string, scope: Record<string, unknown> = {}): unknown {
  const names = {
    require: (id: string): unknown => libraryRequire(id === 'physiobook' ? './index.js' : id),
    __name: (fn: unknown): unknown => fn,
    ...scope,
  };
  return attempt(role, () =>
    new Function(...Object.keys(names), `'use strict'; return (${source});`)(...Object.values(names)),
  );
}

/** The function that a source stands for. */
export function evaluate(
  source: Source,
  role: string,
  scope?: Record<string, unknown>,
): (...args: unknown[]) => unknown {
  const fn = valueOf(source, role, scope);
  if (typeof fn !== 'function') throw new PhysiobookError(`${role} is not a function. Export one.`);
  return (...args) => attempt(role, () => fn(...args) as unknown);
}

/** Calls a user's code, which must be synchronous, and names it in any failure. */
export function attempt<T>(role: string, action: () => T): T {
  try {
    const result = action();
    if (!(result instanceof Promise)) return result;
    result.catch(() => {});
    throw new PhysiobookError(`${role} returns a promise. Make it synchronous.`);
  } catch (error) {
    throw error instanceof PhysiobookError ? error : new PhysiobookError(`${role} failed: ${messageOf(error)}`);
  }
}

/** The same code, laid out for reading, with invisible characters spelled out. */
export function readableSource({ source }: Source): string {
  const { transformSync } = libraryRequire('esbuild') as typeof import('esbuild');
  return attempt(
    'Reading the recorded code',
    () => transformSync(`export default (${source});`, { charset: 'ascii', logLevel: 'silent' }).code,
  );
}
