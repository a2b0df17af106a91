#include <benchmark/benchmark.h>

#include "work.h"

static void Request(benchmark::State &state) {
  Work work;
  for (auto _ : state) work.transaction();
}
BENCHMARK(Request);
BENCHMARK_MAIN();
