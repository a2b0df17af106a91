/* Each request is one transaction, with two segments: Request and Sort. */
#include <stdio.h>
#include <stdlib.h>
#include <tailgate.h>

enum { REQUESTS = 20000, ITEMS = 128 };

static int ascending(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

static int handle(unsigned *seed) {
  TG_TXN_SCOPE(Request);
  int items[ITEMS];
  for (int i = 0; i < ITEMS; i++) items[i] = (int)((*seed = *seed * 1664525 + 1013904223) >> 16);
  TG_PROBE(Sort);
  qsort(items, ITEMS, sizeof *items, ascending);
  return items[ITEMS / 2];
}

int main(void) {
  unsigned seed = 1; /* fixed, so that every run does the same work */
  long total = 0;
  for (int i = 0; i < REQUESTS; i++) total += handle(&seed);
  printf("%ld\n", total);
  return 0;
}
