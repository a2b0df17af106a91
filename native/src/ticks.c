/* Reads the CPU's clock and the kernel's clocks. */

TG_LEAN static inline uint64_t tg_ticks(void) {
#if defined(__x86_64__)
  uint32_t low, high;
  __asm__ __volatile__("lfence; rdtsc" : "=a"(low), "=d"(high) : : "memory");
  return (uint64_t)high << 32 | low;
#else
  uint64_t ticks;
  __asm__ __volatile__("isb; mrs %0, cntvct_el0" : "=r"(ticks) : : "memory");
  return ticks;
#endif
}

static inline uint64_t tg_now_ns(clockid_t clock) {
  struct timespec now;
  clock_gettime(clock, &now);
  return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

struct tg_span {
  uint64_t ticks, ns;
};

/* Reads the CPU's clock and the kernel's at the same moment. It keeps the quickest of several tries, so that an
 * interrupt cannot separate the two readings. */
static inline struct tg_span tg_read_both_clocks(clockid_t clock) {
  struct tg_span best = {0, 0};
  uint64_t tightest = UINT64_MAX;
  for (int i = 0; i < 16; i++) {
    uint64_t before = tg_ticks(), ns = tg_now_ns(clock), width = tg_ticks() - before;
    if (width >= tightest) continue;
    tightest = width;
    best = (struct tg_span){before + width / 2, ns};
  }
  return best;
}
