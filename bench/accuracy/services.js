// Measures the gate on servers under load, beside a busy neighbour. It needs wrk, Redis and nginx.
import path from 'node:path';
import { SOURCES, STEPS, buildProgram } from './kinds.js';
import { THRESHOLDS, gateVersions } from './trials.js';

const WRK = 'wrk -t1 -c4 -d1s --latency';
const URL = 'http://127.0.0.1:$TAILGATE_PORT';
/** A function for Redis to run in each request. A result is named for its command, so the steps cannot be an argument. */
const FUNCTION = `#!lua name=work
redis.register_function('work', function() local n = 0 for i = 1, 100 * $(cat version) do n = n + i % 7 end return n end)`;

/** Returns each server's target, and how many gates each of its rows gets. */
const serversIn = (at) => ({
  'a probed server': {
    program: 'service',
    target: { service: `${at}/service`, run: `${at}/service load` },
    rows: { harmless: 10, 'work +4%': 20 },
  },
  'a server under wrk': {
    program: 'http',
    target: { service: `${at}/http`, run: `${WRK} ${URL}/` },
    rows: { harmless: 10, 'work +8%': 20 },
  },
  Redis: {
    target: {
      service: 'redis-server --port $TAILGATE_PORT --bind 127.0.0.1 --save ""',
      run: `redis-cli -p $TAILGATE_PORT function load "${FUNCTION}" > /dev/null; redis-benchmark -p $TAILGATE_PORT -c 4 -n 1500 --csv fcall work 0`,
    },
    rows: { harmless: 10, 'work +8%': 5 },
  },
  nginx: {
    target: {
      files: [`${SOURCES}/nginx.conf`],
      setup: 'seq 1000 $((999 + 40 * $(cat version))) > page',
      service:
        'sed s/PORT/$TAILGATE_PORT/ nginx.conf > own.conf; exec /usr/sbin/nginx -p . -e stderr -c own.conf',
      run: `${WRK} -H 'Accept-Encoding: gzip' ${URL}/page`,
    },
    rows: { harmless: 10, 'work +8%': 5 },
  },
});
const STEPS_OF = { harmless: STEPS, 'work +4%': 52, 'work +8%': 54 };

export function serviceCells(results) {
  return Object.entries(serversIn(path.join(results.folder, 'kinds'))).flatMap(
    ([workload, { program, target, rows }]) =>
      Object.entries(rows).map(([row, full]) => ({
        workload,
        row,
        full,
        quick: 1,
        busy: true,
        prepare() {
          if (program) buildProgram(results, program);
          return () => gateVersions(target, [STEPS, STEPS_OF[row]].map(String), { p50: THRESHOLDS.p50 });
        },
      })),
  );
}
