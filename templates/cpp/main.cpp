// Each request is one transaction, with two segments: Request and Sort.
#include <tailgate.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <random>

constexpr int REQUESTS = 20000, ITEMS = 128;

static unsigned long handle(std::minstd_rand& random) {
  TG_TXN_SCOPE(Request);
  std::array<unsigned long, ITEMS> items;
  for (auto& item : items) item = random();
  TG_PROBE(Sort);
  std::sort(items.begin(), items.end());
  return items[ITEMS / 2];
}

int main() {
  std::minstd_rand random(1);  // a fixed seed, so that every run does the same work
  unsigned long total = 0;
  for (int i = 0; i < REQUESTS; i++) total += handle(random);
  std::printf("%lu\n", total);
}
