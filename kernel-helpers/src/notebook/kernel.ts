// Starts tslab with `physiobook` importable from any folder, and with its known faults worked around.
import Module, { createRequire } from 'node:module';
import { isAbsolute, join, relative } from 'node:path';
import type * as TypeScript from 'typescript';
import { noteCell } from '../code/running-program';
import { PACKAGE_FOLDER } from '../files/folders';

const fromTslab = createRequire(require.resolve('tslab'));

const compiler = fromTslab('@tslab/typescript-for-tslab') as typeof TypeScript;

type PathFunction = (path: string, ...rest: unknown[]) => unknown;

/** Shows the compiler this package as `node_modules/physiobook` beside the notebook, which gives types and completion. */
function offerTypes(): void {
  const sys = compiler.sys as unknown as Record<string, PathFunction>;
  const pretended = join(process.cwd(), 'node_modules', 'physiobook');
  const forward = (path: string): string => {
    const inside = relative(pretended, path);
    return inside.startsWith('..') || isAbsolute(inside) ? path : join(PACKAGE_FOLDER, inside);
  };
  for (const name of ['fileExists', 'directoryExists', 'readFile', 'realpath']) {
    const original = sys[name];
    sys[name] = (path, ...rest) => original(forward(path), ...rest);
  }
}

function offerCode(): void {
  const loader = Module as unknown as { _resolveFilename: PathFunction };
  const original = loader._resolveFilename;
  loader._resolveFilename = (request, ...rest) =>
    original.call(loader, request === 'physiobook' ? join(__dirname, '..', 'index.js') : request, ...rest);
}

interface ZmqServer {
  iopub: object;
  connInfo: { transport: string; ip: string };
  bindSocket(socket: { bindSync(address: string): void }, port: number): Promise<void>;
}

function mendSockets(): void {
  const { prototype } = (fromTslab('./jupyter') as { ZmqServer: { prototype: ZmqServer } }).ZmqServer;
  prototype.bindSocket = async function (socket, port) {
    // tslab does not wait for one output to be sent before the next, so without these settings a busy cell loses some.
    if (socket === this.iopub) Object.assign(socket, { sendTimeout: 0, sendHighWaterMark: 0 });
    // tslab reads before its sockets are bound, and a request that comes during an asynchronous bind stops it for good.
    socket.bindSync(`${this.connInfo.transport}://${this.connInfo.ip}:${port}`);
  };
}

type Convert = (declarations: string, source: string) => { diagnostics: unknown[] };

/** tslab does not find a variable of an earlier cell in `{ model }`, so that is spelled out as `{ model: model }`. */
function expandShorthand(): void {
  const converters = fromTslab('./converter') as { createConverter(options: object): { convert: Convert } };
  const { createConverter } = converters;
  converters.createConverter = (options) => {
    const converter = createConverter(options);
    const { convert } = converter;
    converter.convert = (declarations, source) => {
      const expanded = withoutShorthand(source);
      const result = convert(declarations, expanded);
      // Errors have to point into what the user wrote.
      return result.diagnostics.length > 0 && expanded !== source ? convert(declarations, source) : result;
    };
    return converter;
  };
}

function withoutShorthand(source: string): string {
  let [expanded, copied] = ['', 0];
  const visit = (node: TypeScript.Node): void => {
    if (compiler.isShorthandPropertyAssignment(node)) {
      expanded += `${source.slice(copied, node.name.end)}: ${node.name.text}`;
      copied = node.name.end;
    }
    compiler.forEachChild(node, visit);
  };
  visit(compiler.createSourceFile('cell.ts', source, compiler.ScriptTarget.Latest));
  return expanded + source.slice(copied);
}

/** A result's provenance holds the cells as they were run, which the notebook's file need not show. */
function recordCells(): void {
  type Handler = { handleExecuteImpl(request: { code: string }, ...rest: unknown[]): unknown };
  const { prototype } = (fromTslab('./jupyter') as { JupyterHandlerImpl: { prototype: Handler } }).JupyterHandlerImpl;
  const { handleExecuteImpl } = prototype;
  prototype.handleExecuteImpl = function (request, ...rest) {
    noteCell(request.code);
    return handleExecuteImpl.call(this, request, ...rest);
  };
}

function exitWithServer(): void {
  const server = process.ppid;
  setInterval(() => process.ppid !== server && process.kill(process.pid, 'SIGKILL'), 500).unref();
}

offerTypes();
offerCode();
mendSockets();
expandShorthand();
recordCells();
exitWithServer();
(fromTslab('./main') as { startKernel(options: object): void }).startKernel({
  configPath: process.argv[2],
  enableFindLocal: false,
});
