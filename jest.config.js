// The tests that `npm test` leaves out, because they are slow or need more than Node, git and a compiler.
// .ci/run runs them.
const EXTENDED = ['**/__tests__/extended/*.test.ts', '**/__tests__/**/*.long.test.ts'];

// The extended tests that timing noise cannot upset, and that can therefore run two at a time.
const STURDY = [
  'action/*.long',
  'build/*.long',
  'fuzz/*.long',
  'harness/{run,sizes}.long',
  'native/{macros,xpedite}.long',
  'cli/{baselines,bisect,explore,init,monorepo,profiles,targets,tutorial}.long',
  'checks/*.long',
  'analysis/layouts.long',
  'experiment/*.long',
  'explain/{allocations,gains}.long',
  'history/*.long',
  'stats/*.long',
  'system/*.long',
  'extended/{act,checks,cmake,emulated-pmu,init,layouts,loads,packages,page,perf,rust,samples,ssh,toolchains,topdown,workflows}',
].map((pattern) => `**/__tests__/${pattern}.test.ts`);
const not = (patterns) => patterns.map((pattern) => `!${pattern}`);

const shared = {
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022' } }] },
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  modulePathIgnorePatterns: ['<rootDir>/dist'],
  setupFilesAfterEnv: ['<rootDir>/__tests__/support/setup.ts'],
  testEnvironment: '<rootDir>/__tests__/support/environment.js',
};

export default {
  // Tests time real processes, so only one test file runs at a time.
  maxWorkers: 1,
  testTimeout: 180_000,
  projects: [
    {
      ...shared,
      displayName: 'core',
      testMatch: ['<rootDir>/__tests__/**/*.test.ts', ...not(EXTENDED)],
    },
    { ...shared, displayName: 'extended', testMatch: [...EXTENDED, ...not(STURDY)] },
    { ...shared, displayName: 'sturdy', testMatch: STURDY },
  ],
};
