/* A seat is the state that the processes of one side share while it takes turns. It is a small file that each maps.
 * src/schedule/turns.ts has the same layout.
 *
 * SPDX-License-Identifier: Apache-2.0 */
#include <fcntl.h>
#include <signal.h>
#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

#define LOAD(place) __atomic_load_n(&(place), __ATOMIC_ACQUIRE)
#define STORE(place, value) __atomic_store_n(&(place), value, __ATOMIC_RELEASE)

enum { SEAT_EMPTY, SEAT_READY, SEAT_STARTED, SEAT_LEFT };
enum { HOLD_NONE, HOLD_WANTED, HOLD_GRANTED };
enum { ROLE_RUN, ROLE_SERVICE, ROLES };

struct seat {
  uint32_t state;
  uint32_t turns;
  int32_t launchers[ROLES];
  uint64_t stopped_ns; /* the total time that the side has been stopped; it grows only while the side is stopped */
  uint64_t waited_ns;  /* the total time by which the side's turns overran because it was waiting */
  uint32_t timed_turns; /* the most turns that lay between one process's first and latest reading of the clock */
  uint32_t passes;      /* the number of turns that the side gave up while it waited for a file lock */
  uint64_t overrun_ns;  /* the total length of the turns that went on far too long, because the conductor had no CPU */
  uint64_t hold;       /* lets a launcher keep its side from being stopped for a moment */
};

static inline struct seat *map_seat(const char *path) {
  const int fd = open(path, O_RDWR | O_CLOEXEC);
  if (fd < 0) return NULL;
  void *memory = mmap(NULL, sizeof(struct seat), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
  close(fd);
  return memory == MAP_FAILED ? NULL : memory;
}

/* Makes the kernel send a signal to a process group when this process ends, even by SIGKILL. It uses a pipe: when
 * either end closes, the other end signals the group. So closing `ends` by hand sends the signal too. */
static inline int signal_on_exit(int ends[2], pid_t group, int number) {
  if (pipe2(ends, O_CLOEXEC)) return -1;
  for (int i = 0; i < 2; i++)
    if (fcntl(ends[i], F_SETOWN, -group) || fcntl(ends[i], F_SETSIG, number) || fcntl(ends[i], F_SETFL, O_ASYNC))
      return -1;
  return 0;
}
