// Runs one trial, in which the real gate judges a change.
import { execFileSync } from 'node:child_process';
import { copyFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { scratchFolder, tailgate } from '../shared.js';
import { ARGUMENTS } from './versions.js';

/** The thresholds of a gate, unless its row has others. */
export const THRESHOLDS = { p50: 0.02, p99: 0.1 };
/** The command prefix that takes away the right to raise priority, even from root. */
const UNPRIVILEGED = [
  'prlimit',
  '--nice=0',
  '--rtprio=0',
  ...(process.getuid() === 0 ? ['setpriv', '--bounding-set=-sys_nice', '--inh-caps=-sys_nice'] : []),
];

export function newRepository() {
  const folder = scratchFolder();
  const git = (...words) =>
    execFileSync('git', ['-c', 'user.name=Bench', '-c', 'user.email=bench@example.com', ...words], {
      cwd: folder,
    });
  git('init', '--quiet');
  return { folder, git };
}

const { folder: repository, git } = newRepository();

/** Gates one list of object files against another. Each side's build only links, so nothing is compiled twice. */
export function gate(base, head, thresholds, measure = {}) {
  const target = {
    build: 'rm -f app runs; c++ $(cat version) $TAILGATE_LIBS -o app',
    run: `./app ${ARGUMENTS}`,
    artifacts: ['app'],
  };
  return gateVersions(target, [base.join('\n'), head.join('\n')], thresholds, measure);
}

/**
 * Runs `tailgate run` on two sides that differ only in the file `version`, and returns a summary of the report. Both
 * sides get a copy of the target's `files`.
 */
export function gateVersions(
  { files = [], ...target },
  [base, head],
  thresholds,
  measure = {},
  isUnprivileged = false,
) {
  git('rm', '-rfq', '--ignore-unmatch', '.');
  for (const file of files) copyFileSync(file, path.join(repository, path.basename(file)));
  const percent = Object.fromEntries(
    Object.entries(thresholds).map(([name, size]) => [name, `${size * 100}%`]),
  );
  writeFileSync(
    path.join(repository, 'tailgate.yml'),
    JSON.stringify({
      targets: { app: target },
      thresholds: percent,
      // There is no overtime, so that each rate is one of a fixed time.
      measure: { time: '10s', 'max-time': measure.time ?? '10s', explain: '0s', ...measure },
    }),
  );
  writeFileSync(path.join(repository, 'version'), base);
  git('add', 'tailgate.yml', 'version', ...files.map((file) => path.basename(file)));
  git('commit', '--quiet', '--allow-empty', '--no-gpg-sign', '--message', 'Base');
  writeFileSync(path.join(repository, 'version'), head);

  const startedMs = performance.now();
  const prefix = isUnprivileged ? UNPRIVILEGED : [];
  const report = JSON.parse(tailgate(repository, ['run', '--base', 'HEAD', '--format', 'json'], [], prefix));
  const gated = report.results.filter((result) => result.gated);
  const [{ seconds, runs, schedule: used, reason, layouts }] = report.targets;
  return {
    failed: report.verdict === 'fail',
    inconclusive: report.verdict === 'pass' && gated.some(({ verdict }) => verdict === 'inconclusive'),
    regressed: gated.filter(({ verdict }) => verdict === 'regressed').map(({ name }) => name),
    undecided: gated.filter(({ verdict }) => verdict === 'inconclusive').map(({ statistic }) => statistic),
    // The report's headline names a whole transaction that regressed on a statistic that is not gated.
    warned: report.results.some(
      (result) =>
        !result.gated &&
        result.segment === null &&
        result.metric === 'time' &&
        result.verdict === 'regressed',
    ),
    seconds,
    wallSeconds: (performance.now() - startedMs) / 1000,
    layouts: layouts?.count ?? 1,
    pairs: runs.head,
    schedule: used,
    reason,
    intervals: Object.fromEntries(gated.map(({ statistic, interval }) => [statistic, interval])),
    explained: gated.find(({ functions }) => functions),
    changes: Object.fromEntries(gated.map(({ statistic, change }) => [statistic, change])),
  };
}
