// Runs feed.c under Google Benchmark.
#include <benchmark/benchmark.h>

#include <cstdint>

extern "C" uint64_t handle(), tidy();

static void Packet(benchmark::State &state) {
  for (auto _ : state) handle();
}
static void Tidy(benchmark::State &state) {
  for (auto _ : state) tidy();
}
BENCHMARK(Packet);
BENCHMARK(Tidy);
BENCHMARK_MAIN();
