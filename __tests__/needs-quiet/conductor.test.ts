// Tests the conductor, the launcher and the clock library together.
// Noise can only lengthen a time, so the tests set only lower bounds on times.
import { setTimeout as sleep } from 'node:timers/promises';
import { orElse } from '../../src/common/errors.js';
import { prepareToolchain } from '../../src/runner/toolchain.js';
import { descendantsOf } from '../../src/system/descendants.js';
import { runProcess } from '../../src/system/process.js';
import { isAlive, start, until } from '../support/cli.js';
import { folderWith, read, sh } from '../support/files.js';
import { program } from '../support/programs.js';
import { allowedCpus } from '../../src/runner/cpus.js';

const { folder: native, launcher } = await prepareToolchain({ step: () => undefined });
const HELPERS = `#include <errno.h>
#include <poll.h>
#include <semaphore.h>
#include <sys/select.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/time.h>
static void *busy(void *none) { for (;;) {} return none; }
static struct timespec later(clockid_t clock, long ns) {
  struct timespec t; clock_gettime(clock, &t); ns += t.tv_nsec;
  return (struct timespec){t.tv_sec + ns / 1000000000, ns % 1000000000};
}
static long cpu(void) { struct timespec t; clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t); return t.tv_sec * 1000000000L + t.tv_nsec; }
static void work(long ns) { for (long end = cpu() + ns; cpu() < end;) {} }`;

/** Runs a program in turns with itself. `pids` are those of the two launchers and the conductor. */
function startInTurns(main, { patienceNs = 20e9 } = {}) {
  const empty = Buffer.alloc(56);
  const cwd = folderWith({
    'app.c': program(main, HELPERS),
    0: empty,
    1: empty,
    '0.stops': '',
    '1.stops': '',
  });
  sh(cwd, `cc -O1 -DTAILGATE_DISABLE -I${native}/include app.c -pthread -o app`);
  const pids = [];
  const launch = (argv, env = {}) =>
    runProcess({ argv, cwd, env, capture: true, timeoutNs: 60e9, onStart: (pid) => pids.push(pid) });
  const sides = [0, 1].map((seat) =>
    launch([launcher, 'seat', `${cwd}/${seat}`, 'run', allowedCpus().join(), './app'], {
      LD_PRELOAD: `${native}/turns/clock.so`,
    }),
  );
  const conductor = launch([
    `${native}/turns/conductor`,
    'any',
    '1000000',
    String(patienceNs),
    '0',
    '0.stops',
    '1',
    '1.stops',
  ]);
  return { pids, cwd, ended: Promise.all([...sides, conductor]) };
}

async function inTurns(main) {
  const { ended, cwd } = startInTurns(main);
  const [first, second, conductor] = await ended;
  expect([first, second, conductor].map(({ exitCode }) => exitCode)).toEqual([0, 0, 0]);
  expect(read(cwd, '0.stops')).not.toBe('');
  return [first, second].map(({ stdout, message }) => ({ stdout, ...JSON.parse(message) }));
}

/** Runs a program in turns while other programs want every CPU, so that its threads are late to stop. */
function inTurnsUnderLoad(main) {
  const spinners = allowedCpus().map(() => start(['timeout', '60', 'sh', '-c', 'while :; do :; done'], '/'));
  return inTurns(main).finally(() => spinners.forEach(({ child }) => child.kill()));
}

test('a timed wait lasts its full length on the clock of its side, while another thread is stopped and continued', async () => {
  const waits = {
    usleep: 'usleep(20000)',
    nanosleep: 'nanosleep(&(struct timespec){0, 20000000}, 0)',
    clock_nanosleep: 'clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &monotonic, 0)',
    poll: 'poll(0, 0, 20)',
    ppoll: 'ppoll(0, 0, &(struct timespec){0, 20000000}, 0)',
    select: 'select(0, 0, 0, 0, &(struct timeval){0, 20000})',
    pselect: 'pselect(0, 0, 0, 0, &(struct timespec){0, 20000000}, 0)',
    pthread_cond_timedwait: 'while (!pthread_cond_timedwait(&cond, &mutex, &real)) {}',
    sem_timedwait: 'while (sem_timedwait(&semaphore, &real) && errno == EINTR) {}',
    futex_for: 'syscall(SYS_futex, &(int){0}, 128, 0, &(struct timespec){0, 20000000}, 0, 0)',
    futex: 'syscall(SYS_futex, &(int){0}, 9, 0, &monotonic, 0, -1)',
  };
  const timed = Object.entries(waits).map(
    ([name, wait]) => `{ long start = now();
      struct timespec monotonic = later(CLOCK_MONOTONIC, 20000000), real = later(CLOCK_REALTIME, 20000000);
      ${wait}; printf("${name} %d\\n", now() - start >= 18000000); }`,
  );
  const sides = await inTurnsUnderLoad(`pthread_t thread; pthread_create(&thread, 0, busy, 0);
    pthread_cond_t cond = PTHREAD_COND_INITIALIZER; pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER; pthread_mutex_lock(&mutex);
    sem_t semaphore; sem_init(&semaphore, 0, 0); ${timed.join('\n')}`);
  const expected = Object.keys(waits)
    .map((name) => `${name} 1\n`)
    .join('');
  expect(sides.map(({ stdout }) => stdout)).toEqual([expected, expected]);
});

test('a wait in select that stops have cut into still sees its file, and leaves the time that remains', async () => {
  const sides = await inTurnsUnderLoad(`pthread_t thread; pthread_create(&thread, 0, busy, 0);
    int ends[2]; if (pipe(ends)) return 1;
    fd_set reads; FD_ZERO(&reads); FD_SET(ends[0], &reads);
    struct timeval timeout = {0, 40000}; long start = now();
    int ready = select(ends[0] + 1, &reads, 0, 0, &timeout);
    printf("%d %d %ld %d, ", ready, FD_ISSET(ends[0], &reads), timeout.tv_usec, now() - start >= 36000000);
    if (!fork()) { usleep(20000); _exit(write(ends[1], "", 1)); }
    FD_SET(ends[0], &reads); timeout = (struct timeval){30, 0};
    ready = select(ends[0] + 1, &reads, 0, 0, &timeout);
    printf("%d %d %d", ready, FD_ISSET(ends[0], &reads), timeout.tv_sec > 0 && timeout.tv_sec < 30);`);
  expect(sides.map(({ stdout }) => stdout)).toEqual(['0 0 0 1, 1 1 1', '0 0 0 1, 1 1 1']);
});

test('the clocks leave the stops out, and never go back', async () => {
  const sides = await inTurns(`struct timespec before, after; struct timeval from, to;
    syscall(SYS_clock_gettime, CLOCK_MONOTONIC, &before); gettimeofday(&from, 0);
    long start = now(), last = start;
    for (long next; last < start + 200000000; last = next) if ((next = now()) < last) return 1;
    gettimeofday(&to, 0); syscall(SYS_clock_gettime, CLOCK_MONOTONIC, &after);
    long real = (after.tv_sec - before.tv_sec) * 1000000000 + after.tv_nsec - before.tv_nsec;
    long ofDay = ((to.tv_sec - from.tv_sec) * 1000000 + to.tv_usec - from.tv_usec) * 1000;
    printf("%ld %ld", real - (last - start), real - ofDay);`);
  // The side that ends last was stopped for all of the other's time.
  const stopped = sides.map(({ stdout }) => Math.min(...stdout.split(' ').map(Number)));
  expect(Math.max(...stopped)).toBeGreaterThan(100e6);
});

test('a side that waits for a lock which the other holds for a moment lets it finish', async () => {
  const sides = await inTurns(`int fd = open("app.c", O_RDONLY);
    REPEAT(3) { flock(fd, LOCK_EX); work(5000000); flock(fd, LOCK_UN); work(30000000); } puts("done");`);
  expect(sides.map(({ stdout }) => stdout)).toEqual(['done\n', 'done\n']);
});

test('an orphan that ends is not left as a zombie', async () => {
  const sides = await inTurns(`int ends[2]; pid_t orphan; if (pipe(ends)) return 1;
    if (!fork()) { if ((orphan = fork()) && write(ends[1], &orphan, sizeof orphan)) _exit(0); work(9000000); _exit(0); }
    if (read(ends[0], &orphan, sizeof orphan)) while (!kill(orphan, 0)) usleep(1000);
    puts("gone");`);
  expect(sides.map(({ stdout }) => stdout)).toEqual(['gone\n', 'gone\n']);
});

describe('a side gets no time for free', () => {
  test.each([
    [
      'in a wait that no library sees',
      'REPEAT(20) { work(2000000); syscall(SYS_nanosleep, &(struct timespec){0, 5000000}, 0); }',
    ],
    ['in a child that leaves its session', 'if (!fork()) { setsid(); work(140000000); exit(0); } wait(0);'],
    ['in many short processes', 'REPEAT(70) { if (!vfork()) { work(2000000); _exit(0); } wait(0); }'],
    [
      'in long system calls',
      'for (long end = cpu() + 140000000; cpu() < end;) munmap(mmap(0, 1 << 26, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0), 1 << 26);',
    ],
  ])('%s', async (_case, main) => {
    for (const { wallNs } of await inTurns(main)) expect(wallNs).toBeGreaterThan(0.9 * 140e6);
  });
});

test.each([
  ['the conductor', [2]],
  ['the launchers', [0, 1]],
  ['all three', [0, 1, 2]],
])('no process is left stopped by a SIGKILL to %s', async (_case, victims) => {
  const { pids, cwd, ended } = startInTurns(
    `if (!fork()) setsid(); dprintf(open("pids", O_WRONLY | O_CREAT | O_APPEND, 0600), "%d\\n", getpid()); alarm(60); busy(0);`,
    // A conductor whose launchers have gone ends only when its patience does.
    { patienceNs: 3e9 },
  );
  const programs = () =>
    orElse(() => read(cwd, 'pids'), '')
      .split('\n')
      .slice(0, -1)
      .map(Number);
  const stopped = () =>
    programs().filter((pid) => orElse(() => /\) T/.test(read('/proc', `${pid}/stat`)), false));
  try {
    await until(() => programs().length === 4 && stopped().length > 0);
    const [command] = descendantsOf(pids[0]);
    for (const victim of victims) process.kill(pids[victim], 'SIGKILL');
    for (let look = 0; look < 10; look++) {
      await until(() => stopped().length === 0);
      await sleep(5);
    }
    expect(stopped()).toEqual([]);
    // Even a launcher that is killed takes its command's own process group with it.
    if (victims.includes(0)) await until(() => !isAlive(command));
  } finally {
    for (const pid of [...programs(), ...pids].filter(isAlive)) orElse(() => process.kill(pid, 'SIGKILL'));
    await ended;
  }
});
