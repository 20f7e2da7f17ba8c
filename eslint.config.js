import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

const LAYERS = [
  'persistent',
  'database',
  'collections',
  'codec',
  'connection',
  'tables',
  'drivers',
  'engine',
  'model',
  'support',
];

/** The layers that each may import. All of them, and the optional entries, may import model/ and support/. */
const MAY_IMPORT = {
  persistent: ['collections', 'codec', 'tables'],
  database: ['collections', 'codec', 'connection', 'tables'],
  collections: ['codec', 'connection', 'tables'],
  codec: [],
  connection: ['tables', 'drivers'],
  tables: ['drivers'],
  drivers: ['engine'],
  engine: [],
  model: [],
  support: [],
};

const SHARED = ['model', 'support'];

const nodeOnly = {
  regex: '^node:|/node/',
  message: 'Only cli/ and the node/ folders may use Node.',
};
const platform = {
  regex: '^#(platform|temporary-file)$',
  message: 'Only drivers/ and engine/ know the platform.',
};

function importRules(layer, ...more) {
  const open = [layer, ...MAY_IMPORT[layer], ...SHARED.slice(Math.max(0, SHARED.indexOf(layer)))];
  const closed = LAYERS.filter((other) => !open.includes(other));
  const patterns = closed.map((other) => ({
    regex: `^(\\.\\./)+${other}/`,
    message: `${layer}/ may import only: ${open.slice(1).join(', ')}.`,
  }));
  patterns.push(notOptional);
  if (layer !== 'drivers' && layer !== 'engine') patterns.push(platform);
  return {
    '@typescript-eslint/no-restricted-imports': ['error', { patterns: [...patterns, ...more] }],
  };
}

/** The optional entries, and the other optional folders that each may import. */
const OPTIONAL = {
  cache: [],
  store: [],
  server: ['store'],
  workers: ['store'],
  bindings: [],
  react: ['bindings'],
  vue: ['bindings'],
  svelte: ['bindings'],
  cli: ['cache', 'store', 'server'],
};

const notOptional = {
  regex: `^(\\./|(\\.\\./)+)(${Object.keys(OPTIONAL).join('|')})/`,
  message: 'The main entry must not load an optional one.',
};

function optionalRules(folder, ...more) {
  const others = Object.keys(OPTIONAL).filter(
    (other) => other !== folder && !OPTIONAL[folder].includes(other),
  );
  const patterns = [
    {
      regex: `^(\\.\\./)+(${[...LAYERS.filter((layer) => !SHARED.includes(layer)), ...others].join('|')})/`,
      message: `${folder}/ may import only: ${['library.js', ...SHARED, ...OPTIONAL[folder]].join(', ')}.`,
    },
    {
      regex: '/core\\.js$',
      allowTypeImports: true,
      message: 'Values come from library.js, which all entries share.',
    },
  ];
  return {
    '@typescript-eslint/no-restricted-imports': ['error', { patterns: [...patterns, ...more] }],
  };
}

export default ts.config(
  { ignores: ['**/dist/', 'docs/api/', 'coverage/', 'src/engine/generated/*.js'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', varsIgnorePattern: '^_' },
      ],
      // This is how a class gets call signatures and members under computed symbols.
      '@typescript-eslint/no-unsafe-declaration-merging': 'off',
    },
  },
  {
    // What the functions that these send to a page find there.
    files: [
      'test/browser/*.js',
      'test/format/*.js',
      'test/package/bundlers.test.js',
      'bench/browser.js',
    ],
    languageOptions: {
      globals: Object.fromEntries(
        'Database PList persistent db list errors heard failure mend tell'
          .split(' ')
          .map((name) => [name, false]),
      ),
    },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['src/*.ts'],
    rules: {
      '@typescript-eslint/no-restricted-imports': ['error', { patterns: [nodeOnly, notOptional] }],
    },
  },
  ...LAYERS.map((layer) => ({
    files: [`src/${layer}/**/*.ts`],
    rules: importRules(layer, nodeOnly),
  })),
  ...['engine', 'support'].map((layer) => ({
    files: [`src/${layer}/node/**/*.ts`],
    rules: importRules(layer),
  })),
  ...Object.keys(OPTIONAL).map((folder) => ({
    files: [`src/${folder}/**/*.ts`],
    rules: folder === 'cli' ? optionalRules(folder) : optionalRules(folder, nodeOnly),
  })),
  { files: ['src/cache/node/*.ts', 'src/cache/index.ts'], rules: optionalRules('cache') },
);
