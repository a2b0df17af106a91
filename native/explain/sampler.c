/* Samples a launcher and all that descends from it, and copies the kernel's records to a file.
 *
 *   sampler FILE EVENT PERIOD_NS STEP LAUNCHER...
 *
 * EVENT is "cycles" or "clock". If cycles cannot be sampled, the clock is used instead.
 * STEP is "service" for a sampler that must leave locked memory for a second one, which samples the load.
 * A program that is deleted while it is sampled is kept as FILE.N, where N is the offset of the first record that names it.
 * src/sampling/records.ts reads FILE. The kernel's numbers are those of <linux/perf_event.h>.
 *
 * SPDX-License-Identifier: Apache-2.0 */
#define _GNU_SOURCE
#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>

#include "../turns/priority.h"
#define TG_LEAN
#include "../src/ticks.c"

enum { FAILED = 125, MOST_CPUS = 1024, MOST_PROGRAMS = 256, DRAIN_EVERY_MS = 10 };
enum { STACK_BYTES = 6144, CYCLES_PER_NS = 3 };
enum { LARGEST_RING = 4 << 20, SMALLEST_RING = 64 << 10, ALL_RINGS = 64 << 20, LARGEST_FILE = 400 << 20 };

enum { TYPE_HARDWARE = 0, TYPE_SOFTWARE = 1, SOFTWARE_DUMMY = 9, RECORD_MMAP = 1, MMAP_PATH_OFFSET = 40, CLOSE_ON_EXEC = 8 };
enum { SAMPLE_THREAD = 1 << 1, SAMPLE_TIME = 1 << 2, SAMPLE_REGISTERS = 1 << 12, SAMPLE_STACK = 1 << 13 };
enum {
  DISABLED = 1 << 0, INHERIT = 1 << 1, EXCLUDE_KERNEL = 1 << 5, EXCLUDE_HYPERVISOR = 1 << 6, WITH_MAPPINGS = 1 << 8,
  BY_FREQUENCY = 1 << 10, ENABLE_ON_EXEC = 1 << 12, WITH_TASKS = 1 << 13, WATERMARK = 1 << 14, TIME_ALL = 1 << 18, USE_CLOCK = 1 << 25,
  WITH_SWITCHES = 1 << 26
};
/* The registers that each sample holds: the frame pointer, the link register (arm64 only), the stack pointer and the
 * program counter. */
#if defined(__x86_64__)
#define REGISTERS (UINT64_C(7) << 6)
#else
#define REGISTERS (UINT64_C(15) << 29)
#endif

struct attributes {
  uint32_t type, size;
  uint64_t config, period, sample_type, read_format, flags;
  uint32_t wakeup_bytes, unused_[7];
  uint64_t registers;
  uint32_t stack_bytes;
  int32_t clock;
};
struct ring_page {
  uint64_t unused_[128], head, tail;
};
struct record {
  uint32_t type;
  uint16_t misc, size;
};

/* The header of FILE. `first` and `last` are readings of both clocks, which convert a probe's ticks to a sample's
 * time. */
static struct {
  uint32_t error, launcher, sees_kernel, is_cut;
  struct tg_span first, last;
} header;

static struct pollfd events[MOST_CPUS];
static struct ring_page *rings[MOST_CPUS];
static size_t ring_count, ring_bytes, page_bytes;

static struct {
  char *path;
  int fd;
  off_t named_at;
} programs[MOST_PROGRAMS];
static size_t program_count;

static FILE *output;
static off_t written;

static void close_rings(void) {
  while (ring_count > 0) {
    munmap(rings[--ring_count], page_bytes + ring_bytes);
    close(events[ring_count].fd);
  }
}

/* Opens the sampling event with one ring buffer for each CPU, as an event that children inherit requires. Sampling
 * starts in a child when the child calls exec. Returns 0 or an errno value. */
static int open_rings(uint32_t type, uint64_t period, uint64_t more_flags, int cpus) {
  struct attributes attributes = {
      .type = type, .size = sizeof attributes, .period = period,
      .sample_type = SAMPLE_THREAD | SAMPLE_TIME | SAMPLE_REGISTERS | SAMPLE_STACK,
      .flags = DISABLED | INHERIT | EXCLUDE_HYPERVISOR | WITH_MAPPINGS | ENABLE_ON_EXEC | WITH_TASKS | WATERMARK | TIME_ALL |
               USE_CLOCK | WITH_SWITCHES | more_flags,
      .wakeup_bytes = (uint32_t)ring_bytes / 4, .registers = REGISTERS, .stack_bytes = STACK_BYTES, .clock = CLOCK_MONOTONIC_RAW};
  for (int cpu = 0; cpu < cpus; cpu++) {
    const int fd = (int)syscall(SYS_perf_event_open, &attributes, 0, cpu, -1, CLOSE_ON_EXEC);
    if (fd < 0 && errno == ENODEV) continue; /* that CPU is offline */
    void *ring = fd < 0 ? MAP_FAILED : mmap(NULL, page_bytes + ring_bytes, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (ring == MAP_FAILED) {
      const int error = fd < 0 ? errno : ENOMEM;
      if (fd >= 0) close(fd);
      close_rings();
      return error;
    }
    events[ring_count] = (struct pollfd){fd, POLLIN, 0};
    rings[ring_count++] = ring;
  }
  return ring_count > 0 ? 0 : ENODEV;
}

/* Opens the sampling event with the largest rings that may be locked in memory. A user's processes share most of that
 * allowance, so a sampler that `shares` takes half. It samples kernel code too if that is allowed. Returns 0 or an errno
 * value. */
static int open_event(uint32_t type, uint64_t period, bool shares) {
  const long configured = sysconf(_SC_NPROCESSORS_CONF);
  const int cpus = configured < MOST_CPUS ? (int)configured : MOST_CPUS;
  header.sees_kernel = true;
  for (ring_bytes = LARGEST_RING; ring_bytes * (size_t)cpus > ALL_RINGS;) ring_bytes /= 2;
  for (;;) {
    const int error = open_rings(type, period, header.sees_kernel ? 0 : EXCLUDE_KERNEL, cpus);
    if ((error == ENOMEM || (!error && shares)) && ring_bytes > SMALLEST_RING) {
      shares = shares && error;
      close_rings();
      ring_bytes /= 2;
    } else if ((error == EACCES || error == EPERM) && header.sees_kernel) header.sees_kernel = false;
    else return error;
  }
}

/* Keeps the timer's tick going on nohz_full cores while this process lives. The kernel throttles an event after a few
 * hundred samples with no tick, and it keeps the tick only while some event asks for a frequency. This one never counts. */
static void keep_tick(void) {
  struct attributes attributes = {.type = TYPE_SOFTWARE, .size = sizeof attributes, .config = SOFTWARE_DUMMY, .period = 1,
                                  .flags = DISABLED | EXCLUDE_KERNEL | EXCLUDE_HYPERVISOR | BY_FREQUENCY};
  syscall(SYS_perf_event_open, &attributes, 0, -1, -1, CLOSE_ON_EXEC);
}

/* Keeps a sampled program's file open, so that it can still be copied if it is deleted. `go test`, for example, deletes
 * its program as soon as the program has run. */
static void hold_program(const char *path) {
  for (size_t i = 0; i < program_count; i++)
    if (!strcmp(programs[i].path, path)) return;
  struct stat file;
  const int fd = program_count < MOST_PROGRAMS && !stat(path, &file) && S_ISREG(file.st_mode) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
  char *own = fd < 0 ? NULL : strdup(path);
  if (!own) return;
  programs[program_count].path = own;
  programs[program_count].fd = fd;
  programs[program_count++].named_at = written;
}

static void keep_deleted_programs(const char *file) {
  for (size_t i = 0; i < program_count; i++) {
    if (!access(programs[i].path, F_OK)) continue;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s.%lld", file, (long long)programs[i].named_at);
    const int copy = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    while (sendfile(copy, programs[i].fd, NULL, 1 << 30) > 0) continue;
    close(copy);
  }
}

static void drain(struct ring_page *ring) {
  static char bytes[UINT16_MAX + 1];
  const char *data = (const char *)ring + page_bytes;
  const uint64_t head = __atomic_load_n(&ring->head, __ATOMIC_ACQUIRE);
  for (uint64_t tail = ring->tail; tail < head;) {
    /* A record may wrap round the end of the ring, but its header cannot. */
    const size_t at = tail % ring_bytes;
    struct record record;
    memcpy(&record, data + at, sizeof record);
    const size_t first = record.size < ring_bytes - at ? record.size : ring_bytes - at;
    memcpy(bytes, data + at, first);
    memcpy(bytes + first, data, record.size - first);
    __atomic_store_n(&ring->tail, tail += record.size, __ATOMIC_RELEASE);
    if (record.type == RECORD_MMAP) hold_program(bytes + MMAP_PATH_OFFSET);
    header.is_cut |= written > LARGEST_FILE;
    if (!header.is_cut) written += (off_t)fwrite(bytes, 1, record.size, output);
  }
}

static void ignore(int number) { (void)number; }

/* Runs the launcher and copies its samples until it ends. Returns the launcher's exit code. */
static int sample(char **launcher) {
  /* The sampler must survive the signal that stops a service, which goes to the whole process group. It uses a handler,
   * because the launcher would inherit SIG_IGN across exec. */
  signal(SIGTERM, ignore);
  signal(SIGINT, ignore);
  signal(SIGCHLD, ignore);
  header.first = tg_read_both_clocks(CLOCK_MONOTONIC_RAW);
  const pid_t child = fork();
  if (child < 0) return FAILED;
  if (child == 0) {
    execv(launcher[0], launcher);
    _exit(FAILED);
  }
  header.launcher = (uint32_t)child;
  /* Records are lost if this process falls behind. */
  take_priority();
  int status = 0;
  for (bool has_ended = false; !has_ended;) {
    poll(events, ring_count, DRAIN_EVERY_MS);
    has_ended = waitpid(child, &status, WNOHANG) != 0;
    for (size_t i = 0; i < ring_count; i++) drain(rings[i]);
  }
  header.last = tg_read_both_clocks(CLOCK_MONOTONIC_RAW);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

int main(int size, char **words) {
  /* The launcher ends the command when this process ends. */
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (size < 6 || !(output = fopen(words[1], "we"))) return FAILED;
  static char buffer[1 << 20];
  setvbuf(output, buffer, _IOFBF, sizeof buffer);
  written = (off_t)fwrite(&header, 1, sizeof header, output);
  page_bytes = (size_t)sysconf(_SC_PAGESIZE);
  const uint64_t period_ns = strtoull(words[3], NULL, 10);
  const bool shares = !strcmp(words[4], "service");
  keep_tick();
  if (strcmp(words[2], "cycles") || open_event(TYPE_HARDWARE, CYCLES_PER_NS * period_ns, shares))
    header.error = (uint32_t)open_event(TYPE_SOFTWARE, period_ns, shares);
  const int status = header.error ? FAILED : sample(words + 5);
  keep_deleted_programs(words[1]);
  if (fseek(output, 0, SEEK_SET) || !fwrite(&header, sizeof header, 1, output) || ferror(output) || fclose(output)) {
    perror("tailgate sampler: cannot write the samples");
    return FAILED;
  }
  return status;
}
