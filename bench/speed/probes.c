/* Times probes beside their bare equivalents, in batches that take turns, and prints the medians
 * in ns as JSON. Under Tailgate the probes are on; alone they are idle. */
#define _GNU_SOURCE
#include <tailgate.h>

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { HITS = 4096, BATCHES = 1001 };

#define CLOBBERS : : : "rax", "rdx", "memory"
#define BARE_FAST() __asm__ __volatile__("rdtsc" CLOBBERS)
#define BARE_ORDERED() __asm__ __volatile__("lfence; rdtsc" CLOBBERS)
#define BARE_NOP() __asm__ __volatile__(".byte 0x0f, 0x1f, 0x44, 0x00, 0x00" CLOBBERS)

#define BATCH(function, first, middle, last)                                                       \
  __attribute__((noinline, aligned(64))) static void function(void) {                              \
    for (int i = 0; i < HITS / 4; i++) {                                                           \
      first;                                                                                       \
      middle;                                                                                      \
      middle;                                                                                      \
      last;                                                                                        \
    }                                                                                              \
  }
BATCH(fast, BARE_FAST(), BARE_FAST(), BARE_FAST())
BATCH(ordered, BARE_ORDERED(), BARE_ORDERED(), BARE_ORDERED())
BATCH(nop, BARE_NOP(), BARE_NOP(), BARE_NOP())
BATCH(probes, TG_PROBE(Step), TG_PROBE(Step), TG_PROBE(Step))
BATCH(transactions, TG_TXN_BEGIN(Order), TG_PROBE(Step), TG_TXN_END(Order))
static uint64_t due;
BATCH(begins, TG_TXN_BEGIN(Order), TG_TXN_BEGIN(Order), TG_TXN_END(Order))
BATCH(dated, TG_TXN_BEGIN_AT(Due, due), TG_TXN_BEGIN_AT(Due, due), TG_TXN_END(Due))

static const struct {
  const char *name;
  void (*run)(void);
} kinds[] = {{"fast", fast}, {"ordered", ordered}, {"nop", nop}, {"probes", probes}, {"transactions", transactions},
             {"begins", begins}, {"dated", dated}};
enum { KINDS = sizeof kinds / sizeof *kinds };

static long now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1000000000L + time.tv_nsec;
}

static int compare(const void *a, const void *b) { return (int)(*(const long *)a - *(const long *)b); }

int main(void) {
  static long times[KINDS][BATCHES];
  for (int batch = 0; batch < BATCHES; batch++) {
    for (int kind = 0; kind < KINDS; kind++) {
      /* Beginning a transaction reserves room in the ring, so that no plain probe of the batch is skipped. */
      TG_TXN_SCOPE(Batch);
      long start = now();
      due = (uint64_t)start;
      kinds[kind].run();
      times[kind][batch] = now() - start;
    }
  }
  for (int kind = 0; kind < KINDS; kind++) {
    qsort(times[kind], BATCHES, sizeof(long), compare);
    printf("%s\"%s\": %f", kind ? ", " : "{", kinds[kind].name, (double)times[kind][BATCHES / 2] / HITS);
  }
  puts("}");
}
