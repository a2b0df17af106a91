/* Measures the rate and the resolution of the CPU's clock. */

#if defined(__x86_64__)
static struct tg_span tg_calibrate(void) {
  struct tg_span start = tg_read_both_clocks(CLOCK_MONOTONIC_RAW), end;
  do end = tg_read_both_clocks(CLOCK_MONOTONIC_RAW);
  while (end.ns - start.ns < 500000);
  return (struct tg_span){end.ticks - start.ticks, end.ns - start.ns};
}
#else
static struct tg_span tg_calibrate(void) {
  uint64_t hertz;
  __asm__("mrs %0, cntfrq_el0" : "=r"(hertz));
  return (struct tg_span){hertz, 1000000000};
}
#endif

/* Returns the clock's resolution in ticks. Many clocks advance by tens of ticks at once. Delays of every length then
 * read as a few distinct values, and the gap between those values is the resolution. */
static uint64_t tg_clock_step(void) {
  enum { SAMPLES = 256 };
  uint64_t delays[SAMPLES], sum = 0, squares = 0;
  for (int i = 0; i < SAMPLES; i++) {
    uint64_t start = tg_ticks();
    for (int spin = 0; spin < i; spin++) __asm__ __volatile__("");
    delays[i] = tg_ticks() - start;
  }
  tg_sort(delays, SAMPLES);
  for (int i = SAMPLES / 8; i < SAMPLES * 3 / 4; i++) {
    uint64_t gap = delays[i + 1] - delays[i];
    sum += gap;
    squares += gap * gap;
  }
  return sum ? squares / sum : 1;
}
