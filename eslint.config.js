import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// Data flows one way. A folder of src/ may import only from the folders before it in this list.
const LAYERS = [
  'common',
  'stats',
  'system',
  'counters',
  'config',
  'profile',
  'experiment',
  'analysis',
  'harness',
  'explore',
  'decoder',
  'trace',
  'sampling',
  'layout',
  'runner',
  'adapters',
  'build',
  'collect',
  'provenance',
  'schedule',
  'checks',
  'history',
  'report',
  'store',
  'init',
  'workflows',
  'cli',
  'github',
  'action',
  'page',
];

// The earlier folders that each folder still must not import from. docs/architecture.md says why.
const UNKNOWN_TO = {
  stats: ['common'],
  experiment: ['system', 'config'],
  analysis: ['system'],
  sampling: ['experiment', 'analysis'],
  layout: ['experiment', 'analysis'],
  adapters: ['experiment', 'analysis'],
  build: ['experiment', 'analysis'],
  collect: ['experiment', 'analysis'],
  provenance: ['experiment', 'analysis'],
  schedule: ['analysis'],
  report: ['sampling', 'layout', 'runner', 'build', 'collect', 'provenance', 'schedule'],
};
// The folders whose code must start no process, touch no file, and read no clock.
const PURE = ['stats', 'experiment', 'analysis'];

function importRules(layer) {
  const folders = (names) => `^(\\.\\./)+(${names.join('|')})/`;
  const later = LAYERS.slice(LAYERS.indexOf(layer) + 1);
  const patterns = [];
  if (later.length > 0) patterns.push({ regex: folders(later), message: 'Imports go one way: see LAYERS.' });
  if (layer in UNKNOWN_TO)
    patterns.push({
      regex: folders(UNKNOWN_TO[layer]),
      message: `${layer}/ must not know it: see UNKNOWN_TO.`,
    });
  if (layer !== 'github' && layer !== 'action')
    patterns.push({ regex: '^@actions/', message: 'Only github/ and action/ know the toolkit.' });
  if (layer !== 'system')
    patterns.push({ regex: '^(node:)?child_process$', message: 'system/process.ts starts every process.' });
  if (layer === 'report')
    patterns.push({ regex: '/(decide|verdict|risk)\\.js$', message: 'A renderer decides nothing.' });
  if (PURE.includes(layer)) patterns.push({ regex: '^node:', message: `${layer}/ is pure.` });
  return {
    files: [`src/${layer}/**`],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      ...(PURE.includes(layer) && { 'no-restricted-globals': ['error', 'performance', 'Date', 'process'] }),
    },
  };
}

export default defineConfig(
  { ignores: ['dist', 'src/trace/compiled-decoder.ts'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  // The page benchmark runs some of its functions in a browser.
  { files: ['bench/page/**'], languageOptions: { globals: globals.browser } },
  {
    files: ['__tests__/**/*.ts'],
    extends: [tseslint.configs.recommended],
    languageOptions: { globals: globals.jest },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
    },
  },
  // AssemblyScript has no optional chaining, and needs a type parameter to take numbers of several types.
  // A run's state is in static fields, because one module cannot assign to the variables of another.
  {
    files: ['src/decoder/**'],
    rules: {
      '@typescript-eslint/no-non-null-assertion': 'off',
      '@typescript-eslint/no-unnecessary-type-parameters': 'off',
      '@typescript-eslint/no-extraneous-class': 'off',
    },
  },
  // Only the wording of results and warnings may depend on the kind of target.
  {
    files: ['src/{analysis,experiment,schedule}/**'],
    ignores: ['src/analysis/{result,unapplied,warnings}.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: "Literal[value='benchmark'], MemberExpression[property.name=/^(bare|format|service)$/]",
          message: 'Ask the series or the driver what it can do, and not what kind it is.',
        },
      ],
    },
  },
  LAYERS.map(importRules),
);
