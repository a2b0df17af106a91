#include <benchmark/benchmark.h>

#include <chrono>
#include <cstdint>
#include <thread>

constexpr int STEPS = 100;

static void work(int64_t count) {
  uint64_t x = 0;
  for (int64_t i = 0; i < 10 * count; i++) x = x * x + i;
  benchmark::DoNotOptimize(x);
}

static void planted(benchmark::State& state) {
  for (auto _ : state) work(STEPS);
}
BENCHMARK(planted);

static void set_up(benchmark::State& state) {
  std::this_thread::sleep_for(std::chrono::milliseconds(2));
  while (state.KeepRunning()) work(100);
}
BENCHMARK(set_up)->Unit(benchmark::kMicrosecond);

static void sizes(benchmark::State& state) {
  for (auto _ : state) work(state.range(0));
  state.SetBytesProcessed(state.iterations() * state.range(0));
  state.counters["hops"] = 7;
}
BENCHMARK(sizes)->Arg(100)->Arg(200);

static void threads(benchmark::State& state) {
  for (auto _ : state) work(100);
}
BENCHMARK(threads)->Threads(2)->UseRealTime();

BENCHMARK_MAIN();
