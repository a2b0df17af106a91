/* The slowdowns that the accuracy benchmark plants. It writes a version of a workload by putting
 * these three numbers at the top of its source.
 *   EVERY  rounds of extra work in every transaction
 *   RARE   rounds of extra work in 1 transaction of 50
 *   DEAD   bytes of code that never runs, before the code that does */
#include <stdint.h>

#define TEXT(number) #number
#define SKIP(bytes) ".skip " TEXT(bytes)
#if DEAD
__attribute__((used)) static void dead_code(void) { __asm__ __volatile__(SKIP(DEAD)); }
#endif

/* Four independent chains keep the core busy, as ordinary code does. A single chain would take the
 * same time while a neighbour slowed the workload, and the slowdown would not keep its size. */
#define ROUND()                                                                                    \
  a += 1, b += 2, c += 3, d += 4;                                                                  \
  __asm__ __volatile__("" : "+r"(a), "+r"(b), "+r"(c), "+r"(d));                                   \
  a ^= x, b ^= x, c ^= x, d ^= x

#ifndef SHAPE
/* `x` is a result of the transaction, so that the CPU cannot overlap this work with the transaction's own. */
static inline void planted_work(uint64_t x) {
  uint64_t a = x, b = x, c = x, d = x;
#if EVERY
#pragma GCC unroll 512
  for (int i = 0; i < EVERY; i++) { ROUND(); }
#endif
#if RARE
  static unsigned count;
  if (++count % 50 == 0)
    for (int i = 0; i < RARE; i++) { ROUND(); }
#endif
  __asm__ __volatile__("" : : "r"(a), "r"(b), "r"(c), "r"(d));
}
#endif
