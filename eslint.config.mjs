import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

const SOURCE = 'kernel-helpers/src';

/** The folders that each one may import from. Those in PORTABLE also run in the browser. */
const LAYERS = {
  cellml: [],
  engine: ['cellml'],
  experiments: ['cellml', 'engine'],
  genetics: ['cellml'],
  fields: ['cellml', 'engine', 'experiments'],
  views: ['fields', 'cellml', 'engine', 'experiments', 'genetics'],
  curation: ['cellml'],
  files: ['cellml'],
  lab: ['files'],
  code: ['cellml', 'files'],
  net: ['files'],
  synapse: ['files', 'net'],
  repository: ['cellml', 'curation', 'files', 'net', 'synapse'],
  models: ['cellml', 'curation', 'files', 'net', 'synapse', 'repository'],
  solving: ['cellml', 'experiments', 'fields', 'files', 'code', 'models'],
  study: ['fields', 'solving', 'cellml', 'engine', 'experiments', 'genetics', 'files', 'code', 'synapse', 'models'],
  provenance: [
    'fields',
    'solving',
    'code',
    'cellml',
    'engine',
    'genetics',
    'views',
    'files',
    'net',
    'synapse',
    'models',
    'study',
  ],
  notebook: [
    'fields',
    'solving',
    'cellml',
    'engine',
    'experiments',
    'genetics',
    'views',
    'files',
    'code',
    'models',
    'study',
  ],
  curating: ['cellml', 'experiments', 'views', 'curation', 'files', 'net', 'repository', 'models'],
  gateway: ['curating', 'cellml', 'curation', 'repository', 'files', 'code', 'net', 'synapse', 'models', 'provenance'],
  hub: ['cellml', 'curation', 'views', 'files', 'net', 'synapse', 'repository'],
};
const PORTABLE = ['cellml', 'engine', 'experiments', 'genetics', 'fields', 'views', 'curation'];
const FOLDERS = [...Object.keys(LAYERS), 'cli'];

const HOST_GLOBALS = ['process', 'Buffer', 'require', '__dirname', 'window', 'document', 'self', 'fetch', 'navigator'];
const INEXACT = [
  'exp',
  'expm1',
  'log',
  'log1p',
  'log2',
  'log10',
  'pow',
  'sin',
  'cos',
  'tan',
  'atan',
  'tanh',
  'cbrt',
  'hypot',
  'random',
];

const layerRules = Object.entries(LAYERS).map(([folder, allowed]) => {
  const forbidden = FOLDERS.filter((other) => other !== folder && !allowed.includes(other));
  const patterns = [
    {
      regex: `^(\\.\\./)+(${forbidden.join('|')})/`,
      message: `${folder} may import only from: ${allowed.join(', ')}.`,
    },
  ];
  const isPortable = PORTABLE.includes(folder);
  if (isPortable)
    patterns.push({
      regex: '^(?!\\.|acorn$)',
      message: `${folder} also runs in the browser, so it uses no Node module.`,
    });
  return {
    files: [`${SOURCE}/${folder}/**`],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-globals': ['error', ...(isPortable ? HOST_GLOBALS : [])],
    },
  };
});

export default typescript.config(
  {
    ignores: [
      'kernel-helpers/lib',
      'extension/lib',
      'docs/example-plugin/{lib,jupyter}',
      'jupyter-config/labextensions',
      '.venv*',
      '.bench',
      'test-results',
    ],
  },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', varsIgnorePattern: '^_' }] },
  },
  { files: ['**/*.js', '**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: [`${SOURCE}/**`, 'extension/src/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  ...layerRules,
  {
    files: ['engine', 'experiments', 'genetics'].map((folder) => `${SOURCE}/${folder}/**`),
    rules: {
      'no-restricted-properties': [
        'error',
        ...INEXACT.map((property) => ({
          object: 'Math',
          property,
          message: 'Its bits differ between runtimes. Use elementary.ts.',
        })),
      ],
    },
  },
);
