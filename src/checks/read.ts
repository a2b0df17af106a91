import type { CheckFormatName } from '../common/checks.js';
import { Input } from '../harness/input.js';
import type { CheckFormat, CheckReading } from './format.js';
import { cargoAudit } from './formats/cargo-audit.js';
import { cargoMutants } from './formats/cargo-mutants.js';
import { cargo } from './formats/cargo.js';
import { devReport } from './formats/dev-report.js';
import { junit } from './formats/junit.js';
import { lcov } from './formats/lcov.js';
import { libfuzzer } from './formats/libfuzzer.js';
import { libtest } from './formats/libtest.js';
import { npmAudit } from './formats/npm-audit.js';
import { sarif } from './formats/sarif.js';

export const READERS: Record<CheckFormatName, CheckFormat> = {
  junit,
  libtest,
  sarif,
  cargo,
  'cargo-audit': cargoAudit,
  'npm-audit': npmAudit,
  lcov,
  libfuzzer,
  'cargo-mutants': cargoMutants,
  size: { read: () => ({}) },
  'dev-report': devReport,
};

/** Parses a check's outputs. `texts` pairs the label used in messages with the text of each output. */
export function readCheck(
  format: CheckFormatName,
  texts: [label: string, text: string][],
  locate: (file: string) => string = String,
): CheckReading {
  const inputs = texts.map(([label, text]) => Object.assign(new Input(text, label, true), { format }));
  const empty = inputs.find(({ text }) => text.trim() === '');
  if (empty) throw empty.fault(undefined, 'it is empty');
  const reading = READERS[format].read(inputs, locate);
  const ran = reading.tests?.filter(({ status }) => status !== 'skipped').length;
  if (ran === 0 && !reading.unnamedPasses && inputs[0]) throw inputs[0].fault(undefined, 'no test ran');
  return reading;
}
