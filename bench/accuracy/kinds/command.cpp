// A program with no probes, which is timed whole.
#include "work.h"

int main() {
  Work work;
  for (int i = 0; i < 15000; i++) work.transaction();
}
