#include <benchmark/benchmark.h>

#include <fstream>
#include <string>

#include "../kinds/work.h"

int main(int count, char** words) {
  std::ifstream version("version");
  for (int at = 0, steps; version >> steps; at++)
    benchmark::RegisterBenchmark(("Request" + std::to_string(at)).c_str(), [work = Work(steps)](benchmark::State& state) mutable {
      for (auto _ : state) work.transaction();
    });
  benchmark::Initialize(&count, words);
  benchmark::RunSpecifiedBenchmarks();
}
