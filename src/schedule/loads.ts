// Loads by turns: both servers stay up, and get several loads each, one side at a time. That suits a server with no probes
// that is slow to start. A server's figure is the mean of its loads', so the process stays the statistical unit.
import { mean } from 'simple-statistics';
import type { Executed } from '../build/variant.js';
import { sum } from '../common/lists.js';
import { readProcessStat } from '../common/process-stat.js';
import { poolFigures } from '../profile/merge.js';
import type { Reading, TargetProfile } from '../profile/profile.js';
import { readingsOf } from '../profile/series.js';
import type { Figures } from '../stats/statistic.js';
import { descendantsOf } from '../system/descendants.js';
import { startOf } from './short-loads.js';
import type { Runnable } from './pairing.js';
import type { PairContext, Schedule } from './schedule.js';
import { BLOCKING, clashOf, runTogether, withRetry, type Attempt } from './together.js';

/** A server is slow to start if that takes this share of `measure.time`. */
const SLOW_SHARE = 1 / 25;
/** A server that uses this share of a CPU while it has no load would disturb the other's loads. */
const MOST_IDLE_SHARE = 1 / 5;

export const loads: Schedule = {
  name: 'loads',
  objection(pair, { measure }) {
    if (pair.some(({ driver }) => !driver.hasLoad || driver.hasProbes)) return { isFinal: true };
    return clashOf(pair) ?? (startOf(pair) < SLOW_SHARE * measure.time ? {} : undefined);
  },
  start: () => withRetry(attemptPair),
};

/** A server that is ready, and the function that gives it one load and returns its figures. */
interface Server {
  launcher: number;
  load(): Promise<TargetProfile | undefined>;
}

async function attemptPair(pair: Runnable[], context: PairContext): Promise<Attempt> {
  const servers: Server[] = [];
  let finish = (): void => undefined;
  const over = new Promise<void>((resolve) => (finish = resolve));
  let loading: Promise<Loaded> | undefined;
  const { runs, failure } = await runTogether(pair, context, {
    optionsOf: (seat) => ({
      async giveLoads(load, launcher) {
        let last: Executed | undefined;
        const { driver, variant, profile } = pair[seat] as Runnable;
        servers[seat] = {
          launcher,
          async load() {
            const read = await driver.reader(variant);
            last = await load();
            return last.failure ? undefined : read(last, profile);
          },
        };
        if (servers.filter(Boolean).length === pair.length)
          loading = takeTurns(servers, startOf(pair)).finally(finish);
        await over;
        await loading;
        return last ?? load();
      },
    }),
    onExit: finish,
    stop: new AbortController(),
  });
  if (failure?.outcome.timedOut) return { runs, objection: BLOCKING, hasStalled: true };
  const loaded = await loading;
  if (failure ?? !loaded) return { runs, objection: 'one server fails while the other is up', failure };
  return {
    runs: runs.map((run, seat) => ({ ...run, profile: meanOf(loaded.profiles[seat] ?? []) ?? run.profile })),
    objection: loaded.idleShare > MOST_IDLE_SHARE ? 'a server stays busy while it has no load' : undefined,
  };
}

interface Loaded {
  profiles: TargetProfile[][];
  /** The most of a CPU that a server used during the other's loads. */
  idleShare: number;
}

/** Loads the servers by turns for at least `lengthNs`, in an even number of rounds, whose lead alternates. */
async function takeTurns(servers: Server[], lengthNs: number): Promise<Loaded> {
  const sides = servers.map((server) => ({
    server,
    profiles: [] as TargetProfile[],
    idleNs: 0,
    processes: descendantsOf(server.launcher),
  }));
  const cpuNsOf = (processes: number[]): number =>
    sum(processes.map((pid) => readProcessStat(pid)?.cpuNs ?? 0));
  const startedMs = performance.now();
  const elapsedNs = (): number => (performance.now() - startedMs) * 1e6;
  turns: for (let round = 0; round % 2 === 1 || round === 0 || elapsedNs() < lengthNs; round++)
    for (const side of round % 2 === 0 ? sides : sides.toReversed()) {
      const other = sides.find((each) => each !== side) ?? side;
      const beforeNs = cpuNsOf(other.processes);
      const profile = await side.server.load();
      if (!profile) break turns;
      side.profiles.push(profile);
      other.idleNs += cpuNsOf(other.processes) - beforeNs;
    }
  return {
    profiles: sides.map(({ profiles }) => profiles),
    idleShare: Math.max(...sides.map(({ idleNs }) => idleNs)) / (elapsedNs() / sides.length),
  };
}

/** Returns the loads as one run. They are averaged and never trimmed, so that a pause in one load counts. */
function meanOf(profiles: TargetProfile[]): TargetProfile | undefined {
  const pooled = poolFigures(profiles);
  const merged = (readings: Reading[]): Reading[] =>
    readings.slice(0, 1).map((first) => ({
      ...first,
      samples: first.samples && sum(readings.map(({ samples = 0 }) => samples)),
      values: Object.fromEntries(
        (Object.keys(first.values) as (keyof Figures)[]).map((key) => [
          key,
          mean(readings.flatMap(({ values }) => values[key] ?? [])),
        ]),
      ),
    }));
  return (
    pooled && {
      ...pooled,
      runs: 1,
      series: pooled.series.map((series) => ({ ...series, readings: merged(readingsOf(series)) })),
    }
  );
}
