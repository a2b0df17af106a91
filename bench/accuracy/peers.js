// Measures Tailgate beside tango, on one Rust function and in the same time, beside a busy neighbour.
import { spawnSync } from 'node:child_process';
import { copyFileSync } from 'node:fs';
import { STEPS, buildCrates } from './harnesses.js';
import { gateVersions } from './trials.js';

const SECONDS = 2;
/** Both tools fail a significant slowdown that is larger than this. */
const THRESHOLD = 0.005;
const SIZES = [0, 0.01, 0.02, 0.04];

const gateOf = (command) => (folder, versions) =>
  gateVersions(
    { run: `"${folder}"/${command}` },
    versions.map(String),
    { p50: THRESHOLD },
    { time: `${SECONDS}s` },
    true,
  );

const tangoWith = (flags) => (folder, versions) => {
  const [base, head] = versions.map((steps) => `${folder}/tango.${steps}`);
  for (const file of [base, head]) copyFileSync(`${folder}/tango`, file);
  const words = ['compare', base, `--time=${SECONDS}`, `--noise-threshold=${100 * THRESHOLD}`, ...flags];
  const { status, stdout, stderr } = spawnSync(head, words, { encoding: 'utf8' });
  if (!stdout.includes('Request0')) throw new Error(`tango failed:\n${stderr}`);
  return { failed: status !== 0 };
};

const TOOLS = {
  'Tailgate, with bench!': gateOf('probes'),
  "Tailgate, with Criterion's adapter": gateOf('criterion --bench'),
  tango: tangoWith([]),
  'tango, with --filter-outliers': tangoWith(['--filter-outliers']),
};

export function peerCells(results) {
  return Object.entries(TOOLS).flatMap(([workload, measure]) =>
    SIZES.map((size) => ({
      workload,
      row: size,
      full: 10,
      busy: true,
      prepare() {
        const folder = buildCrates(results);
        return () => measure(folder, [STEPS, Math.round(STEPS * (1 + size))]);
      },
    })),
  );
}
