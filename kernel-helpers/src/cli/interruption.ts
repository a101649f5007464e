/** A signal that the first Ctrl-C aborts. The command then exits with 130. */
export function interruption(): AbortSignal {
  const interrupt = new AbortController();
  process.once('SIGINT', () => {
    process.exitCode = 130;
    interrupt.abort();
  });
  return interrupt.signal;
}
