/* The CPU's clock. */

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
