import { refuse } from '../refusal';

/** The views that a scope profile can name, by the type of what they show. */
export const PLACES = [
  'Site/view',
  'Site/dashboard',
  'Site/search',
  'Site/verify',
  'Exposure/listing',
  'Exposure/view',
  'Exposure/workflow',
  'Exposure/share',
  'Exposure/curation',
  'Workspace/listing',
  'Workspace/view',
  'Workspace/files',
  'Workspace/add',
  'Workspace/edit',
  'Workspace/sharing',
  'Workspace/create_exposure',
  'Workspace/request_temporary_password',
] as const;

/** No profile can name the places of an account, so a consumer can never grant itself more. */
export type Place = (typeof PLACES)[number] | `Account/${string}`;

export interface Profile {
  name: string;
  title: string;
  description: string;
  methods: string[];
  places: string[];
}

/** What a consumer gets if it asks for no scope. */
export const DEFAULT_PROFILE = 'collection';

const READING = PLACES.filter((place) => /\/(view|dashboard|verify|listing|files)$/.test(place));

/** Those that OpenCOR asks for. An administrator may change them. */
export const USUAL_PROFILES: readonly Profile[] = [
  {
    name: 'collection',
    title: 'Read your content',
    description: 'List and read the exposures and workspaces that you can see.',
    methods: ['GET'],
    places: READING,
  },
  {
    name: 'search',
    title: 'Search',
    description: 'Search all that you can see.',
    methods: ['GET', 'POST'],
    places: ['Site/search'],
  },
  {
    name: 'workspace_tempauth',
    title: 'Clone and push',
    description: 'Get temporary passwords with which git can read and change your workspaces.',
    methods: ['POST'],
    places: ['Workspace/request_temporary_password'],
  },
  {
    name: 'workspace_full',
    title: 'Manage your workspaces',
    description: 'Create, edit and share workspaces, and make and manage their exposures.',
    methods: ['GET', 'POST'],
    places: PLACES.filter((place) => /^(Site\/dashboard|Workspace\/(?!request)|Exposure\/(?!listing))/.test(place)),
  },
];

export function checkInScope(profiles: readonly Profile[], place: Place, method: string): void {
  if (
    !profiles.some(
      ({ methods, places }) => methods.includes(method === 'HEAD' ? 'GET' : method) && places.includes(place),
    )
  )
    refuse(403, `This token's scope does not cover ${method} on ${place}. Sign in again with a wider scope.`);
}

/** What the user is shown of the rights that a token has, or would have. */
export function rightsText(profiles: readonly Profile[]): (string | string[])[] {
  const placesOf = (some: readonly Profile[]): string => [...new Set(some.flatMap(({ places }) => places))].join(', ');
  const writing = profiles.filter(({ methods }) => methods.includes('POST'));
  return [
    profiles.map(({ title, description }) => `${title}: ${description}`),
    `It may use these views: ${placesOf(profiles)}.`,
    ...(writing.length > 0
      ? [`Through these it may also send data, and so change your content: ${placesOf(writing)}.`]
      : []),
  ];
}
