import { rawAddress } from '../../repository/addresses';
import { signedIn } from '../accounts/caller';
import { isoTime } from '../database';
import type { Hub } from '../hub';
import { FieldError, type Outcome, type Site, type Visit } from '../pages/site';
import { link, type View } from '../pages/view';
import { refuse } from '../refusal';
import { exposureUrl, listingOf, workspaceUrl } from './addresses';
import { recipeFor } from './recipe';
import { VISIBILITIES, type Right, type WorkspaceRow } from './workspaces';

const wordFields = (
  workspace?: WorkspaceRow,
): Record<'title' | 'description', { prompt: string; value?: string; required?: boolean; type?: 'Text' }> => ({
  title: { prompt: 'Title', required: true, value: workspace?.title },
  description: { prompt: 'Description', type: 'Text', value: workspace?.description },
});

export function workspacePages(site: Site, { workspaces, exposures, accounts, tokens }: Hub): void {
  const workspaceIn = ({ caller, params }: Visit, right?: Right): WorkspaceRow =>
    workspaces.get(caller.account, params.name, right);
  const goTo = ({ origin }: Visit, { name }: WorkspaceRow): Outcome => ({ redirect: workspaceUrl(origin, name) });
  const listing = ({ origin }: Visit, title: string, rows: WorkspaceRow[]): View => ({
    title,
    text: rows.length > 0 ? [] : ['There are none.'],
    links: rows.map((row) => link('bookmark', workspaceUrl(origin, row.name), row.title)),
  });

  site.page('/workspace', 'Workspace/listing', (visit) => {
    const has = workspaces.rightsOf(visit.caller.account);
    const rows = workspaces.all().filter((row) => has(row, 'read'));
    if (!visit.version) return listing(visit, 'Workspaces', rows);
    // The real server's container is a bare list.
    const body = JSON.stringify(rows.map(({ title, name }) => ({ title, target: workspaceUrl(visit.origin, name) })));
    return { body, headers: { 'content-type': 'application/json' } };
  });

  site.page('/my-workspaces', 'Workspace/listing', (visit) => {
    const has = workspaces.rightsOf({ ...signedIn(visit.caller), isAdministrator: 0 });
    return listing(
      visit,
      'Your workspaces',
      workspaces.all().filter((row) => has(row, 'write')),
    );
  });

  site.form('/workspace/+/addWorkspace', 'Workspace/add', 'modify', (visit) => ({
    title: 'Create a workspace',
    fields: {
      id: { prompt: 'Id', description: 'the end of its address; by default it follows the title' },
      ...wordFields(),
      storage: { prompt: 'Storage', options: [['git', 'git']], value: 'git' },
    },
    buttons: {
      add: [
        'Add',
        async ({ id, title, description }) =>
          goTo(
            visit,
            await workspaces.create({
              name: id,
              title,
              description,
              owner: signedIn(visit.caller).id,
              visibility: 'private',
            }),
          ),
      ],
    },
  }));

  site.page('/workspace/:name', 'Workspace/view', async (visit) => {
    const [workspace, { account }] = [workspaceIn(visit), visit.caller];
    const { id, name, title, description, owner, visibility, createdOn } = workspace;
    const [href, repository, has] = [
      workspaceUrl(visit.origin, name),
      workspaces.repositoryOf(workspace),
      workspaces.rightsOf(account),
    ];
    const commit = await repository.commitOf();
    const files = commit ? await repository.entries(commit) : [];
    const exposed = listingOf(visit.origin, exposures.visible(account, 'workspace = ?', id), 'related');
    const data = {
      id: name,
      title,
      owner: owner === null ? 'Physiobook' : accounts.principal(owner)?.name,
      description,
      storage: 'git',
      visibility,
      created: isoTime(createdOn),
      commit_id: commit,
    };
    return {
      title,
      items: [{ href, data }, ...exposed.items],
      links: [
        ...files
          .filter(({ kind }) => kind === 'blob')
          .map(({ path }) => link('item', rawAddress(href, commit as string, path), path)),
        ...exposed.links,
        ...(has(workspace, 'write') && commit
          ? [link('edit-form', `${href}/create_exposure/${commit}`, 'Expose', 'create_exposure')]
          : []),
        ...(has(workspace, 'manage')
          ? [
              link('edit-form', `${href}/edit`, 'Edit', 'edit'),
              link('edit-form', `${href}/sharing`, 'Share', 'sharing'),
            ]
          : []),
      ],
    };
  });

  site.form('/workspace/:name/edit', 'Workspace/edit', 'modify', (visit) => {
    const workspace = workspaceIn(visit, 'manage');
    return {
      title: `Edit ${workspace.title}`,
      fields: wordFields(workspace),
      buttons: {
        apply: [
          'Save',
          ({ title, description }) => (workspaces.update(workspace, { title, description }), goTo(visit, workspace)),
        ],
      },
    };
  });

  site.form('/workspace/:name/sharing', 'Workspace/sharing', 'modify', (visit) => {
    const workspace = workspaceIn(visit, 'manage');
    const principalNamed = (name: string): number => {
      const principal = accounts.principalNamed(name);
      if (principal && principal.kind !== 'group') return principal.id;
      throw new FieldError('collaborators', `There is no user or team "${name}".`);
    };
    const apply = ({ visibility, collaborators }: Record<string, string>): Outcome => {
      workspaces.share(
        workspace,
        visibility as WorkspaceRow['visibility'],
        collaborators
          .split(/\s*[,\n]\s*/)
          .filter(Boolean)
          .map(principalNamed),
      );
      return goTo(visit, workspace);
    };
    return {
      title: `Share ${workspace.title}`,
      fields: {
        visibility: { prompt: 'Who can read it', options: VISIBILITIES, value: workspace.visibility, required: true },
        collaborators: {
          prompt: 'Collaborators',
          description: 'users and teams who can also push, with commas between them',
          value: workspaces.collaborators(workspace).join(', '),
        },
      },
      buttons: { apply: ['Save', apply] },
    };
  });

  site.form('/workspace/:name/create_exposure/:commit', 'Workspace/create_exposure', 'modify', async (visit) => {
    const workspace = workspaceIn(visit, 'write');
    const repository = workspaces.repositoryOf(workspace);
    const commit =
      (await repository.commitOf(visit.params.commit)) ??
      refuse(404, 'This workspace has no such commit. Push it first.');
    const add = async ({ title, manifest }: Record<string, string>): Promise<Outcome> => {
      const recipe = await recipeFor(repository, commit, workspace.title, manifest);
      const own = recipe.manifest ? {} : { description: workspace.description };
      const name = await exposures.create(
        workspace,
        commit,
        { ...recipe, ...own, title: title || recipe.title },
        { createdBy: signedIn(visit.caller).id },
      );
      return { redirect: exposureUrl(visit.origin, name) };
    };
    return {
      title: `Expose ${workspace.title} at ${commit.slice(0, 8)}`,
      fields: {
        title: { prompt: 'Title', description: "by default the manifest's, or else the workspace's" },
        manifest: { prompt: 'Manifest', description: 'its path; by default manifest.rdf, if there is one' },
      },
      buttons: { add: ['Expose', add] },
    };
  });

  site.route(
    ['POST'],
    '/workspace/:name/request_temporary_password',
    'Workspace/request_temporary_password',
    'download',
    (visit) => {
      const [account, { name }] = [signedIn(visit.caller), workspaceIn(visit)];
      site.checkIntended(visit);
      const key = tokens.issue(account.id, 'git', name, visit.caller.scopes);
      return {
        body: JSON.stringify({ user: account.name, key, target: workspaceUrl(visit.origin, name) }),
        headers: { 'content-type': 'application/json' },
      };
    },
  );
}
