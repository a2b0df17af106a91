// Runs one trial, in which a change is judged by the real gate or by the rules that other tools use.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { median, wilcoxonRankSum } from 'simple-statistics';
import { scratchFolder, tailgate } from '../shared.js';
import { ARGUMENTS, record } from './versions.js';

const STORED_RUNS = 10;
/** With 10 runs a side, a rank sum this high has a two-sided p below 0.05. */
const SIGNIFICANT_RANK_SUM = 132;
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

/** Runs `tailgate run` on two sides that differ only in the file `version`, and returns a summary of the report. */
export function gateVersions(target, [base, head], thresholds, measure, isUnprivileged = false) {
  const percent = Object.fromEntries(
    Object.entries(thresholds).map(([name, size]) => [name, `${size * 100}%`]),
  );
  writeFileSync(
    path.join(repository, 'tailgate.yml'),
    JSON.stringify({
      targets: { app: target },
      thresholds: percent,
      measure: { time: '10s', explain: '0s', ...measure },
    }),
  );
  writeFileSync(path.join(repository, 'version'), base);
  git('add', 'tailgate.yml', 'version');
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
    regressed: gated.filter(({ verdict }) => verdict === 'regressed').map(({ statistic }) => statistic),
    undecided: gated.filter(({ verdict }) => verdict === 'inconclusive').map(({ statistic }) => statistic),
    // The report's headline names a whole transaction that regressed on a statistic that is not gated.
    warned: report.results.some(
      (result) =>
        !result.gated &&
        result.segment === null &&
        result.metric === 'time' &&
        result.verdict === 'regressed',
    ),
    doubts: gated.flatMap(({ doubt }) => doubt?.sentence ?? []),
    undiluted: gated.some(({ diluted }) => diluted !== undefined),
    seconds,
    wallSeconds: (performance.now() - startedMs) / 1000,
    layouts: layouts?.count ?? 1,
    oneLayout: layouts?.reason,
    layoutEffect: gated.find(({ statistic }) => statistic === 'p50')?.layoutEffect,
    pairs: runs.head,
    schedule: used,
    reason,
    intervals: Object.fromEntries(gated.map(({ statistic, interval }) => [statistic, interval])),
    explained: gated.find(({ functions }) => functions),
    changes: Object.fromEntries(gated.map(({ statistic, change }) => [statistic, change])),
  };
}

export function storedRuns(file) {
  return record({ run: `"${file}" ${ARGUMENTS}` }, STORED_RUNS);
}

/** Returns whether each of two common rules fails fresh runs of head against stored runs of the base. */
export function storedRules(stored, head, thresholds) {
  const fresh = storedRuns(head);
  const any = (rule) =>
    Object.entries(thresholds).some(([statistic, threshold]) =>
      rule(...[stored, fresh].map((runs) => runs.map((run) => run[statistic])), threshold),
    );
  return {
    ratio: any((before, after, threshold) => after.at(-1) / before.at(-1) - 1 > threshold),
    mannWhitney: any(
      (before, after, threshold) =>
        wilcoxonRankSum(after, before) >= SIGNIFICANT_RANK_SUM &&
        median(after) / median(before) - 1 > threshold,
    ),
  };
}
