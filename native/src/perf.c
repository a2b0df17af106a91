/* Opens a group of counters on the calling thread, and reads it. The launcher includes this too.
 *
 * src/counters/encoding.ts writes a group as a comma-separated list of events, each
 * TYPE:CONFIG:CONFIG1:CONFIG2:FLAGS in hex. The kernel's structures are repeated here, because a C compiler does
 * not always come with <linux/perf_event.h>. */

#include "allocations.h"
#include "syscalls.h"

/* TG_LEAN marks code that a probe calls without saving the vector registers. Such code must call no library function.
 * So whatever it stores in a loop is volatile, or the compiler could turn the loop into a library call. */
#if defined(__x86_64__)
#define TG_NO_VECTORS __attribute__((target("no-sse")))
#else
#define TG_NO_VECTORS
#endif
#if defined(__clang__) && __clang_major__ >= 14
#define TG_LEAN TG_NO_VECTORS __attribute__((no_instrument_function, disable_sanitizer_instrumentation, no_sanitize("address")))
#else
#define TG_LEAN TG_NO_VECTORS __attribute__((no_instrument_function, no_sanitize("address", "thread")))
#endif

enum { TG_MOST_COUNTERS = 12 };
enum { TG_IN_USER = 1, TG_IN_KERNEL = 2, TG_NEVER_IDLE = 4 };

/* An event type that no PMU uses. Its events come from getrusage, which needs no permission and includes the kernel's
 * work for the thread. An event's config says which fields of struct rusage to add up. */
#define TG_RUSAGE UINT32_MAX
enum { TG_MINOR_FAULTS = 1, TG_MAJOR_FAULTS = 2, TG_SWITCHES = 4 };

/* An event type that no PMU uses. Its events are the totals of a struct tg_allocations, and an event's config is the
 * index of its total. */
#define TG_ALLOCATOR (UINT32_MAX - 1)

/* An event type that no PMU uses. Its only event is the count of a struct tg_syscalls. */
#define TG_TRACER (UINT32_MAX - 2)

struct tg_perf_attr {
  uint32_t type, size;
  uint64_t config, period, sample_type, read_format, flags, unused_, config1, config2;
};
enum { TG_DISABLED = 1, TG_PINNED = 4, TG_EXCLUDE_USER = 16, TG_EXCLUDE_KERNEL = 32, TG_EXCLUDE_HYPERVISOR = 64 };
enum { TG_READ_TIMES_AND_GROUP = 1 | 2 | 8, TG_CLOSE_ON_EXEC = 8, TG_ENABLE = 0x2400, TG_DISABLE = 0x2401, TG_WHOLE_GROUP = 1 };

struct tg_perf_page {
  uint32_t version, compatible_version, lock, index;
  int64_t offset;
  uint64_t time_enabled, time_running, capabilities;
  uint16_t width;
};
enum { TG_CAN_READ_IN_USER_SPACE = 4 };

struct tg_group {
  unsigned size;
  enum { TG_BY_RUSAGE, TG_BY_ALLOCATOR, TG_BY_TRACER, TG_BY_READ, TG_BY_REGISTER } way;
  struct tg_allocations *allocations; /* for a TG_BY_ALLOCATOR group, the caller must set this before the first read */
  struct tg_syscalls *syscalls;       /* the same, for a TG_BY_TRACER group */
  uint64_t missed_ns; /* how long the group had been off the PMU at the last read */
  struct tg_counter {
    int fd;
    uint64_t config, flags;
    volatile struct tg_perf_page *page;
  } counters[TG_MOST_COUNTERS];
};

TG_LEAN static inline long tg_system_call(long number, long first, volatile void *second, long third) {
#if defined(__x86_64__)
  __asm__ __volatile__("syscall" : "+a"(number) : "D"(first), "S"(second), "d"(third) : "rcx", "r11", "memory");
  return number;
#else
  register long x8 __asm__("x8") = number, x0 __asm__("x0") = first, x2 __asm__("x2") = third;
  register volatile void *x1 __asm__("x1") = second;
  __asm__ __volatile__("svc 0" : "+r"(x0) : "r"(x8), "r"(x1), "r"(x2) : "memory");
  return x0;
#endif
}

/* Reads a hardware counter between two fences, so all earlier instructions have completed and no later one has
 * begun. */
TG_LEAN static inline uint64_t tg_read_register(uint32_t number) {
#if defined(__x86_64__)
  uint32_t low, high;
  __asm__ __volatile__("lfence; rdpmc; lfence" : "=a"(low), "=d"(high) : "c"(number) : "memory");
  return (uint64_t)high << 32 | low;
#else
  uint64_t value;
  if (number == 31) __asm__ __volatile__("isb; mrs %0, pmccntr_el0; isb" : "=r"(value) : : "memory");
  else __asm__ __volatile__("msr pmselr_el0, %1; isb; mrs %0, pmxevcntr_el0; isb" : "=r"(value) : "r"((uint64_t)number) : "memory");
  return value;
#endif
}

/* Reads a counter without a system call, and returns false if it is not on the PMU. The kernel changes `lock` whenever
 * it moves the counter, and a read that overlaps such a change is repeated. */
TG_LEAN static inline bool tg_read_page(volatile struct tg_perf_page *page, volatile uint64_t *value) {
  for (;;) {
    const uint32_t lock = page->lock, index = page->index;
    const unsigned unused_bits = (64u - page->width) & 63;
    const int64_t offset = page->offset;
    if (index) *value = (uint64_t)offset + (uint64_t)((int64_t)(tg_read_register(index - 1) << unused_bits) >> unused_bits);
    if (page->lock == lock) return index != 0;
  }
}

/* Reads the group's counters into `values`. Returns whether the values are valid, and the group has been counting ever
 * since the last read. */
TG_LEAN static bool tg_read_group(struct tg_group *group, volatile uint64_t *values) {
  const unsigned size = group->size;
  if (group->way == TG_BY_REGISTER) {
    for (unsigned i = 0; i < size; i++)
      if (!tg_read_page(group->counters[i].page, &values[i])) return false;
    return true;
  }
  if (group->way == TG_BY_ALLOCATOR) {
    for (unsigned i = 0; i < size; i++) values[i] = group->allocations->totals[group->counters[i].config];
    return true;
  }
  if (group->way == TG_BY_TRACER) {
    for (unsigned i = 0; i < size; i++) values[i] = group->syscalls->count;
    return true;
  }
  if (group->way == TG_BY_RUSAGE) {
    volatile struct rusage usage;
    if (tg_system_call(SYS_getrusage, RUSAGE_THREAD, &usage, 0)) return false;
    for (unsigned i = 0; i < size; i++) {
      const uint64_t fields = group->counters[i].config;
      values[i] = (uint64_t)((fields & TG_MINOR_FAULTS ? usage.ru_minflt : 0) + (fields & TG_MAJOR_FAULTS ? usage.ru_majflt : 0) +
                             (fields & TG_SWITCHES ? usage.ru_nvcsw + usage.ru_nivcsw : 0));
    }
    return true;
  }
  /* If a pinned group has been pushed off the PMU, reading it returns no bytes. */
  volatile uint64_t answer[3 + TG_MOST_COUNTERS];
  const long bytes = (long)((3 + size) * sizeof *answer);
  if (tg_system_call(SYS_read, group->counters[0].fd, answer, bytes) != bytes) return false;
  for (unsigned i = 0; i < size; i++) values[i] = answer[3 + i];
  const uint64_t missed_before = group->missed_ns;
  group->missed_ns = answer[1] - answer[2];
  return group->missed_ns == missed_before;
}

static void tg_close_group(struct tg_group *group) {
  for (unsigned i = 0; i < group->size; i++) {
    if (group->counters[i].page) munmap((void *)(uintptr_t)group->counters[i].page, (size_t)sysconf(_SC_PAGESIZE));
    if (group->counters[i].fd >= 0) close(group->counters[i].fd);
  }
  if (group->allocations) group->allocations->open = NULL;
  if (group->syscalls) group->syscalls->is_wanted = false;
  group->size = 0;
}

/* Moves a descriptor to a high number, which a program is unlikely to reuse if it closes every descriptor and then
 * opens its own. */
static int tg_move_out_of_the_way(int fd) {
  const int moved = fcntl(fd, F_DUPFD_CLOEXEC, 700);
  if (moved < 0) return fd;
  close(fd);
  return moved;
}

static int tg_add_counter(struct tg_group *group, const uint64_t fields[5]) {
  const bool leads = group->size == 0;
  struct tg_counter *counter = &group->counters[group->size++];
  *counter = (struct tg_counter){-1, fields[1], fields[4], NULL};
  if (fields[0] >= TG_TRACER) {
    group->way = fields[0] == TG_RUSAGE ? TG_BY_RUSAGE : fields[0] == TG_ALLOCATOR ? TG_BY_ALLOCATOR : TG_BY_TRACER;
    return 0;
  }
  struct tg_perf_attr attr = {.type = (uint32_t)fields[0], .size = sizeof attr, .config = fields[1], .config1 = fields[2],
                              .config2 = fields[3], .read_format = TG_READ_TIMES_AND_GROUP};
  /* The group is pinned, so that the kernel never multiplexes it with other groups. */
  if (leads) attr.flags |= TG_DISABLED | TG_PINNED;
  if (!(counter->flags & TG_IN_USER)) attr.flags |= TG_EXCLUDE_USER;
  if (!(counter->flags & TG_IN_KERNEL)) attr.flags |= TG_EXCLUDE_KERNEL | TG_EXCLUDE_HYPERVISOR;
  const int fd = (int)syscall(SYS_perf_event_open, &attr, 0, -1, leads ? -1 : group->counters[0].fd, TG_CLOSE_ON_EXEC);
  if (fd < 0) return errno;
  counter->fd = tg_move_out_of_the_way(fd);
  void *page = mmap(NULL, (size_t)sysconf(_SC_PAGESIZE), PROT_READ, MAP_SHARED, counter->fd, 0);
  if (page != MAP_FAILED) counter->page = page;
  return 0;
}

/* Opens the group that `text` describes. Returns 0 or an errno value, which is ENOSPC if the group does not fit on the
 * PMU. The caller must close the group even after an error. */
static int tg_open_group(struct tg_group *group, const char *text) {
  *group = (struct tg_group){.way = TG_BY_READ};
  while (*text) {
    uint64_t fields[5];
    for (int i = 0; i < 5; i++) {
      char *end;
      fields[i] = strtoull(text, &end, 16);
      text = end + (*end != 0);
    }
    const int error = group->size == TG_MOST_COUNTERS ? ENOSPC : tg_add_counter(group, fields);
    if (error) return error;
  }
  if (group->way != TG_BY_READ) return 0;
  if (ioctl(group->counters[0].fd, TG_ENABLE, TG_WHOLE_GROUP)) return errno;
  /* A group that does not fit on the PMU opens without an error. Only a read shows the problem. */
  uint64_t values[TG_MOST_COUNTERS];
  if (!tg_read_group(group, values) && !tg_read_group(group, values)) return ENOSPC;

  for (unsigned i = 0; i < group->size; i++) {
    volatile struct tg_perf_page *page = group->counters[i].page;
    if (!page || !(page->capabilities & TG_CAN_READ_IN_USER_SPACE) || !page->index) return 0;
  }
  group->way = TG_BY_REGISTER;
  return 0;
}
