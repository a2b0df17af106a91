/* Slowdowns of shapes that a robust statistic hides. This takes the place of planted_work in change.h.
 *   SHAPE  which one
 *   SLOW   1 in head and 0 in the base. It is only data, so the two executables have one layout
 *   UNIT   the rounds of work that add a fifth to this workload's median */
#include <fcntl.h>
#include <sys/random.h>
#include <time.h>
#include <unistd.h>

enum { SOME_RUNS = 1, TIMER, RARE_STALL, SOME_TAILS, MOSTLY_FASTER, LATE_RUNS, WARM_UP, AFTER_WAITS };

__attribute__((section(".data"))) static volatile int is_head = SLOW;

static long now_ns() {
  timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1000000000L + time.tv_nsec;
}

static void stall(long ns) {
  for (const long end = now_ns() + ns; now_ns() < end;) {}
}

static bool draw_one_in_five() {
  unsigned draw = 0;
  return getrandom(&draw, sizeof draw, 0) > 0 && draw % 5 == 0;
}

/* Returns how many times this build has run, including the current run. */
static long count_run() {
  const int file = open("runs", O_WRONLY | O_CREAT | O_APPEND, 0600);
  return write(file, "", 1) * lseek(file, 0, SEEK_CUR);
}

static const bool is_unlucky = draw_one_in_five(), is_late = count_run() > 14;

static inline void planted_work(uint64_t x) {
  static long count, last_ns;
  const bool head = is_head;
  int fifths = 0;
  count++;
  if (SHAPE == SOME_RUNS && head && is_unlucky) fifths = 5;
  if (SHAPE == SOME_TAILS && head && is_unlucky && count % 50 == 0) stall(3000);
  if (SHAPE == MOSTLY_FASTER) fifths = !head ? 1 : is_unlucky ? 7 : 0;
  if (SHAPE == LATE_RUNS && head && is_late) fifths = 2;
  if (SHAPE == WARM_UP && head && count < 1500) stall(3000);
  if (SHAPE == RARE_STALL && head && count % 400 == 0) stall(200000);
  if (SHAPE == TIMER && now_ns() - last_ns > 270000) {
    if (head) stall(22000);
    last_ns = now_ns();
  }
  if (SHAPE == AFTER_WAITS) {
    if (now_ns() - last_ns > 100000 && head) stall(50000);
    last_ns = now_ns();
  }
  uint64_t a = x, b = x, c = x, d = x;
  for (int fifth = 0; fifth < fifths; fifth++) {
#pragma GCC unroll 512
    for (int i = 0; i < UNIT; i++) { ROUND(); }
  }
  __asm__ __volatile__("" : : "r"(a), "r"(b), "r"(c), "r"(d));
}
