import { call } from '../gateway';
import { ACCESS_LEVELS, type AccessLevel, type Stored } from '../library';
import { ask } from '../parts/dialog';
import { box, button, choice, element } from '../parts/dom';
import { Pane, errorMessage, message } from '../parts/pane';
import { facts } from '../parts/rows';

const LEVELS: [AccessLevel, string][] = [
  ['view', 'Can view'],
  ['download', 'Can download'],
  ['edit', 'Can edit'],
  ['administer', 'Administers'],
];
const GROUP_NAMES = new Map([
  ['PUBLIC', 'Anyone (PUBLIC)'],
  ['AUTHENTICATED_USERS', 'Anyone signed in'],
]);

const levelOf = (rights: readonly string[]): AccessLevel =>
  rights.includes('CHANGE_PERMISSIONS')
    ? 'administer'
    : (LEVELS.findLast(([level]) => ACCESS_LEVELS[level].every((right) => rights.includes(right)))?.[0] ?? 'view');

/** It changes the list that governs the entity, so that a result's inputs are shared with it. */
export async function shareDialog(at: Stored): Promise<void> {
  const [pane, trouble] = [new Pane(), box('')];
  void pane.show(async (signal) => {
    const { benefactor, entries } = await call('accessList', at, signal);
    const set = async (who: string | number, level: string): Promise<void> => {
      trouble.replaceChildren();
      await call('share', { ...at, id: benefactor.id, who, level: level as AccessLevel }).catch((error: unknown) =>
        trouble.append(errorMessage(error)),
      );
      await pane.refresh();
    };
    const name = element('input', { type: 'search', placeholder: 'User, team or PUBLIC', ariaLabel: 'Share with' });
    const level = choice('Access to give', LEVELS, 'download', () => {});
    const add = (): void => void (name.value.trim() && set(name.value.trim(), level.value));
    // The dialog takes Enter for itself, before any of its fields see it.
    name.onfocus = () => window.addEventListener('keydown', onEnter, true);
    name.onblur = () => window.removeEventListener('keydown', onEnter, true);
    const onEnter = (event: KeyboardEvent): void => {
      if (event.key !== 'Enter' || event.target !== name) return;
      event.stopPropagation();
      add();
    };
    return [
      message(`Who may use "${benefactor.name}", and everything in it that is not shared by itself:`),
      facts(
        entries.map(({ name: who, principalId, rights }) => [
          GROUP_NAMES.get(who) ?? who,
          choice(
            `Access of ${who}`,
            [...LEVELS, ['none', 'No access']],
            levelOf(rights),
            (chosen) => void set(principalId, chosen),
          ),
        ]),
      ),
      box('pb-bar', name, level, button('Add', add)),
      at.service === 'embedded' &&
        message('Nobody else can reach the embedded hub. "physiobook copy" takes a result to a hub that others use.'),
    ];
  });
  await ask('Share', [pane.node, trouble]);
  pane.dispose();
}
