import { stringify } from 'yaml';

/** The start of every C test program. Its `spin` takes a fixed time, however noisy the machine is. */
export const PRELUDE = `#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <tailgate.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
static inline long now(void) { struct timespec t; clock_gettime(CLOCK_MONOTONIC, &t); return t.tv_sec * 1000000000L + t.tv_nsec; }
static inline void spin(long ns) { long end = now() + ns; while (now() < end) {} }
#define REPEAT(n) for (long i = 0; i < (n); i++)
`;

export function program(main, before = '') {
  return `${PRELUDE}${before}\nint main(void) {\n${main}\nreturn 0;\n}\n`;
}

/** Returns a program whose transactions have two segments: Order takes `parse` ns, and Match takes `match` ns. */
export function orders({
  parse = 2000,
  match = 2000,
  count = 2000,
  name = 'Order',
  setup = '',
  between = '',
  after = '',
} = {}) {
  return program(`${setup}
  REPEAT(${count}) {
    TG_TXN_BEGIN(${name});
    spin(${parse});
    TG_PROBE(Match);
    spin(${match});
    TG_TXN_END(${name});
    ${between}
  }
  ${after}`);
}

export function lineOf(source, text) {
  return source.split('\n').findIndex((line) => line.includes(text)) + 1;
}

export const BUILD = 'cc -O2 $TAILGATE_CFLAGS app.c $TAILGATE_LIBS -o app';

/**
 * The `measure` of a gate that needs only to pass or fail. It makes the fewest pairs, and more only while a slowdown is
 * likely. That is too few to be sure of the verdict `unchanged`, or of a precise figure.
 */
export const FEW_PAIRS = { time: '1ms', 'max-time': '60s' };

/**
 * The `measure` of a gate that must decide several statistics of one name. Once one has failed, the others get only a
 * tenth of this time. The gate still stops as soon as all are decided.
 */
export const EVERY_STATISTIC = { time: '300s' };

/**
 * Returns a config whose threshold is far above the noise and far below the slowdowns that tests plant.
 * To save time, it has one layout and does not explain a failure.
 */
export function config({ target = {}, measure = {}, ...rest } = {}) {
  return stringify({
    targets: { app: { build: BUILD, run: './app', artifacts: ['app'], ...target } },
    thresholds: { p50: '25%' },
    measure: { time: '20s', explain: '0s', layouts: 1, ...measure },
    ...rest,
  });
}

/** The variables that save the same time for a config that a test did not write. */
export const BRIEF = { TAILGATE_MEASURE_LAYOUTS: '1', TAILGATE_MEASURE_EXPLAIN: '0s' };

export function project(source, settings = {}) {
  return { 'app.c': source, 'tailgate.yml': config(settings), '.gitignore': 'app\n' };
}

export function cppProject(source, settings = {}) {
  const build = 'c++ -std=c++11 -O2 $TAILGATE_CFLAGS -x c++ app.c -x none $TAILGATE_LIBS -o app';
  return project(source, { ...settings, target: { build, ...settings.target } });
}

/** A function that uses every macro. It makes one each of Order, Inner, Lookup and Dated. */
export const EVERY_MACRO = `int step(int);
extern long due;
int work(int x) {
  tg_txn_id id;
  TG_TXN_BEGIN(Order);
  x = step(x);
  TG_PROBE(Match);
  { TG_SCOPE(Lookup); x = step(x); }
  TG_DATA_PROBE(Fill, x);
  TG_PAUSE(); x = step(x); TG_UNPAUSE();
  id = TG_TXN_SUSPEND(Queued);
  TG_TXN_RESUME(Worker, id);
  TG_TXN_END(Order);
  { TG_TXN_SCOPE(Inner); x = step(x); }
  TG_TXN_BEGIN_AT(Dated, due); x = step(x); TG_TXN_END(Dated);
  return x;
}
`;

/**
 * Returns a server that handles orders on two threads until its input closes.
 * For each byte of input, it prints whether its probe is patched in, and how many orders it has served.
 */
export function server({ setup = '', between = 'spin(20000);' } = {}) {
  return program(
    `${setup}
    pthread_t threads[2];
    REPEAT(2) pthread_create(&threads[i], 0, serve, 0);
    unsigned char idle[32]; memcpy(idle, (void *)match, sizeof idle);
    puts("ready"); fflush(stdout);
    while (getchar() != EOF) {
      printf("%s %ld\\n", memcmp(idle, (void *)match, sizeof idle) ? "patched" : "idle", __atomic_load_n(&served, __ATOMIC_RELAXED));
      fflush(stdout);
    }
    __atomic_store_n(&stop, 1, __ATOMIC_RELAXED);
    REPEAT(2) pthread_join(threads[i], 0);`,
    `static long served, stop;
    __attribute__((noinline)) static void match(void) { TG_PROBE(Match); }
    static void *serve(void *none) {
      while (!__atomic_load_n(&stop, __ATOMIC_RELAXED)) {
        { TG_TXN_SCOPE(Order); match(); TG_SCOPE(Lookup); __atomic_add_fetch(&served, 1, __ATOMIC_RELAXED); }
        ${between}
      }
      return none;
    }`,
  );
}

/** Returns C statements that set `run` to the number of the current run, from 1. The count is kept in `file`. */
export function countingRuns(file) {
  return `int counter = open("${file}", O_WRONLY | O_CREAT | O_APPEND, 0600);
    const long run = write(counter, "", 1) * lseek(counter, 0, SEEK_CUR);`;
}
