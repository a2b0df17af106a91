/** The output formats that a check can have. src/checks/read.ts has a reader for each. */
export const CHECK_FORMATS = [
  'junit',
  'libtest',
  'sarif',
  'cargo',
  'cargo-audit',
  'npm-audit',
  'lcov',
  'libfuzzer',
  'cargo-mutants',
  'size',
  'dev-report',
] as const;

export type CheckFormatName = (typeof CHECK_FORMATS)[number];

/** The severities of a finding, from the least to the most severe. */
export const SEVERITIES = ['note', 'warning', 'error', 'critical'] as const;
export type Severity = (typeof SEVERITIES)[number];

/** Maps each word that tools use for a severity to Tailgate's severity. */
export const SEVERITY_OF: Record<string, Severity> = {
  ...{ none: 'note', info: 'note', low: 'note', note: 'note' },
  ...{ moderate: 'warning', medium: 'warning', warning: 'warning' },
  ...{ high: 'error', error: 'error', critical: 'critical' },
};

/** The figures that each check format can gate. A `floor` that names no figure applies to the first in the list. */
export const GATED_FIGURES: Partial<Record<CheckFormatName, string[]>> = {
  lcov: ['lines', 'functions', 'branches'],
  'cargo-mutants': ['kill-rate'],
  size: ['bytes', 'build-time'],
};

export const TEST_FORMATS: CheckFormatName[] = ['junit', 'libtest'];
