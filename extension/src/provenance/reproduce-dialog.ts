import { Dialog } from '@jupyterlab/apputils';
import { call } from '../gateway';
import type { Stored } from '../library';
import { ask } from '../parts/dialog';
import { element } from '../parts/dom';
import { Pane, message } from '../parts/pane';
import { subtitle } from '../parts/rows';

export async function reproduceDialog(at: Stored): Promise<void> {
  const code = await call('recordedCode', at);
  const allowCode = code.length > 0;
  const listing = code.flatMap(({ path, source }) => [
    subtitle(path),
    element('pre', { className: 'pb-code', tabIndex: 0 }, source),
  ]);
  const warning = message(
    "This study has its author's own code, which would run with your rights. Run it only if you trust it.",
  );
  if (allowCode && !(await ask('Run this code?', [warning, ...listing], Dialog.warnButton({ label: 'Run the code' }))))
    return;

  const pane = new Pane();
  pane.node.append(message('Running the study afresh from its recorded inputs. Closing this stops it.'));
  void pane.show(async (signal) => {
    const { isIdentical, differences, notes } = await call('reproduce', { ...at, allowCode }, signal);
    const verdict = isIdentical ? 'Reproduced: the bits are identical.' : 'Not reproduced. A fresh run differs:';
    return [
      element('p', { className: `pb-message ${isIdentical ? 'pb-success' : 'pb-error'}`, role: 'status' }, verdict),
      ...[...differences, ...notes].map(message),
    ];
  });
  await ask(`Reproduce ${at.id}`, [pane.node]);
  pane.dispose();
}
