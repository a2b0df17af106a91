// Two threads that spin on a queue. A transaction begins on one, is suspended, and ends on the other.
#include <tailgate.h>

#include <atomic>
#include <thread>

#include "work.h"

constexpr int COUNT = 5000;
static std::atomic<int> sent, done;
static tg_txn_id queued;

int main() {
  std::thread consumer([] {
    Work work;
    for (int i = 0; i < COUNT; i++) {
      while (sent == i) {}
      TG_TXN_RESUME(Handle, queued);
      work.transaction();
      TG_TXN_END(Request);
      done++;
    }
  });
  for (int i = 0; i < COUNT; i++) {
    TG_TXN_BEGIN(Request);
    queued = TG_TXN_SUSPEND(Queued);
    sent++;
    while (done == i) {}
  }
  consumer.join();
}
