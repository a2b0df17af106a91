/* The program that `tailgate doctor` runs to check the counters. Its transactions have known counts, which
 * src/runner/self-check.ts lists. */
#define _GNU_SOURCE
#include <sys/mman.h>
#include <unistd.h>

#include "include/tailgate.h"

enum { PASSES = 20, PAGES = 64 };

/* One iteration of LOOP runs its body and two more instructions, one of which is a branch. */
#if defined(__x86_64__)
#define LOOP(body) "1: " body "dec %0\n jnz 1b"
#define ADD "add %0, %1\n"
#else
#define LOOP(body) "1: " body "subs %0, %0, 1\n b.ne 1b"
#define ADD "add %1, %1, %0\n"
#endif

static inline void empty_rounds(long rounds) {
  __asm__ volatile(LOOP("") : "+r"(rounds) : : "cc");
}

static inline void rounds_of_eight_additions(long rounds) {
  long total = 0;
  __asm__ volatile(LOOP(ADD ADD ADD ADD ADD ADD ADD ADD) : "+r"(rounds), "+r"(total) : : "cc");
}

static int touch_fresh_pages(void) {
  const size_t page = (size_t)sysconf(_SC_PAGESIZE);
  char *memory = mmap(NULL, PAGES * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) return 1;
  /* A huge page would cover many of these pages with one page fault. */
  madvise(memory, PAGES * page, MADV_NOHUGEPAGE);
  TG_TXN_BEGIN(Pages);
  for (size_t index = 0; index < PAGES; index++) ((volatile char *)memory)[index * page] = 1;
  TG_TXN_END(Pages);
  return munmap(memory, PAGES * page);
}

int main(void) {
  for (int pass = 0; pass < PASSES; pass++) {
    TG_TXN_BEGIN(Short);
    empty_rounds(1000);
    TG_TXN_END(Short);
    TG_TXN_BEGIN(Long);
    rounds_of_eight_additions(100000);
    TG_TXN_END(Long);
    if (touch_fresh_pages()) return 1;
  }
  return 0;
}
