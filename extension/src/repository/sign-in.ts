import { Dialog } from '@jupyterlab/apputils';
import { call } from '../gateway';
import { ask } from '../parts/dialog';
import { element } from '../parts/dom';
import { labelled, textField, webLink } from '../parts/labelled';
import { message } from '../parts/pane';

export async function signInDialog(repository: string): Promise<void> {
  const [token, key, secret, verifier] = [
    textField({ type: 'password' }),
    textField(),
    textField({ type: 'password' }),
    textField(),
  ];
  const isHub = !/\.physiomeproject\.org$/.test(repository);
  const first = [
    isHub && labelled('Personal access token', token, 'for a Physiobook hub'),
    message(
      `${isHub ? 'Or sign' : 'Sign'} in by OAuth, with the key and the secret that the repository's administrators have issued.`,
    ),
    labelled('Consumer key', key),
    labelled('Consumer secret', secret),
  ];
  if (!(await ask(`Sign in to ${repository}`, first, Dialog.okButton({ label: 'Continue' })))) return;
  if (token.value.trim()) return void (await call('useToken', { repository, token: token.value }));
  const address = await call('askConsent', { repository, key: key.value, secret: secret.value });
  const second = [
    element(
      'p',
      { className: 'pb-message' },
      webLink(address, 'Grant access on the repository'),
      ', and paste the code that it shows within three minutes.',
    ),
    labelled('Code', verifier),
  ];
  if (await ask(`Sign in to ${repository}`, second, Dialog.okButton({ label: 'Sign in' })))
    await call('finishConsent', { repository, verifier: verifier.value });
}
