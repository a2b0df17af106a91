// Two threads that each record transactions of their own.
#include <tailgate.h>

#include <thread>

#include "work.h"

static void serve() {
  Work work;
  for (int i = 0; i < 8000; i++) {
    TG_TXN_SCOPE(Request);
    work.transaction();
  }
}

int main() {
  std::thread other(serve);
  serve();
  other.join();
}
