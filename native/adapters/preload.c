/* The library that every process of an adapted run preloads. It has the adapter for Google Benchmark. It also puts
 * Python's and Node's adapters back where a command sets their variables, as in `PYTHONPATH=src pytest`.
 *
 * SPDX-License-Identifier: Apache-2.0 */
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/personality.h>

#include "google-benchmark.c"

/* Appends the value of the variable `ours` to the variable `name`, unless it is there already. */
static void keep(const char *name, const char *ours, const char *separator) {
  const char *given = getenv(name), *part = getenv(ours);
  char *both;
  if (given && part && !strstr(given, part) && asprintf(&both, "%s%s%s", given, *given ? separator : "", part) > 0) {
    setenv(name, both, 1);
    free(both);
  }
}

__attribute__((constructor)) static void start(void) {
  if (!getenv("TAILGATE_ADAPTER")) return;
  keep("PYTHONPATH", "TAILGATE_PYTHONPATH", ":");
  keep("NODE_OPTIONS", "TAILGATE_NODE_OPTIONS", " ");
  /* The programs that this process starts get the same addresses as the other side's. A container may refuse that. */
  if (getenv("TAILGATE_SAME_ADDRESSES")) personality((unsigned long)personality(0xffffffff) | ADDR_NO_RANDOMIZE);
  divert_static_harness();
}
