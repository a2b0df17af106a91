/* Does for Tailgate what Node cannot.
 *
 *   launcher run CPUS COMMAND...   runs the command on those CPUs, reports its time and memory on
 *                                  descriptor 3, and kills all that descends from it when it ends, on
 *                                  SIGHUP, or if Tailgate dies
 *   launcher keep CPUS COMMAND...  is like run, but what a successful command leaves goes on until SIGHUP
 *   launcher seat FILE ROLE CPUS COMMAND...
 *                                  is like run, for a side that takes turns: see turns/conductor.c.
 *                                  ROLE is run or service
 *   launcher batch ...             runs any other subcommand so that it preempts no other thread when it wakes
 *   launcher interrupt NS ...      gives the command of run or seat SIGINT once it has run for that long
 *   launcher first ...             runs any other subcommand at the highest priority that is allowed
 *   launcher pin CPUS PID          moves every thread of a process to those CPUs
 *   launcher count CPUS GROUP...   tries each group of counters on those CPUs, and prints 0 or an errno value
 *   launcher watch                 reads paths that each end in a zero byte, says "ready", and on
 *                                  SIGTERM prints the indexes of the files that were opened
 *   launcher jitter CPU MS         prints the gaps that a thread sees as it spins on that CPU
 *   launcher capabilities          reads paths as watch does, and prints each file's capabilities
 *   launcher can-patch             succeeds if a program may change its own code here
 *   launcher has-attributes FILE   succeeds if the file has extended attributes
 *
 * CPUS is a list such as 0,2,3.
 *
 * SPDX-License-Identifier: Apache-2.0 */
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <sys/xattr.h>
#include <time.h>
#include <unistd.h>

#include "src/perf.c"
#include "turns/priority.h"
#include "turns/seat.h"

enum { REPORT_FD = 3, FAILED = 125, NOT_FOUND = 127 };

static int fail(const char *what, int status) {
  fprintf(stderr, "tailgate launcher: %s: %s\n", what, strerror(errno));
  return status;
}

static int set_cpus(pid_t thread, const char *list) {
  cpu_set_t cpus;
  CPU_ZERO(&cpus);
  for (char *end; *list; list = end + (*end != 0)) CPU_SET(strtoul(list, &end, 10), &cpus);
  return sched_setaffinity(thread, sizeof cpus, &cpus);
}

static int pin(const char *cpus, const char *pid) {
  char path[64];
  snprintf(path, sizeof path, "/proc/%s/task", pid);
  DIR *threads = opendir(path);
  if (!threads) return fail(path, FAILED);
  for (struct dirent *thread; (thread = readdir(threads));)
    if (thread->d_name[0] != '.' && set_cpus(atoi(thread->d_name), cpus) && errno != ESRCH)
      return fail("cannot use those CPUs", FAILED);
  return 0;
}

/* Returns 0 if this process can change its own code in either of the two ways that src/patch.c tries. */
static int can_patch(void) {
  char *page = (char *)((unsigned long)can_patch & -(unsigned long)sysconf(_SC_PAGESIZE));
  if (!mprotect(page, 1, PROT_READ | PROT_WRITE | PROT_EXEC)) return 0;
  char same = *page;
  return pwrite(open("/proc/self/mem", O_WRONLY), &same, 1, (off_t)page) == 1 ? 0 : FAILED;
}

/* Checks that an open group really counts, and returns 0 or an errno value. ENODATA means that a counter did not
 * advance, which happens in some sandboxes and hypervisors. */
static int try_group(struct tg_group *group) {
  /* Whether allocations or system calls can be counted depends on the program, so only its run can tell. */
  if (group->way == TG_BY_ALLOCATOR || group->way == TG_BY_TRACER) return 0;
  uint64_t before[TG_MOST_COUNTERS], after[TG_MOST_COUNTERS];
  volatile char *fresh = mmap(NULL, 1, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (fresh == MAP_FAILED) return errno;
  if (!tg_read_group(group, before)) return ENOSPC;
  *fresh = 1;
  nanosleep(&(struct timespec){0, 500000}, NULL);
  if (!tg_read_group(group, after)) return ENOSPC;
  for (unsigned i = 0; i < group->size; i++)
    if (group->counters[i].flags & TG_NEVER_IDLE && after[i] == before[i]) return ENODATA;
  return 0;
}

static int count(const char *cpus, char **groups) {
  if (set_cpus(0, cpus)) return fail("cannot use those CPUs", FAILED);
  for (struct tg_group group; *groups; groups++) {
    const int error = tg_open_group(&group, *groups);
    dprintf(STDOUT_FILENO, "%d\n", error ? error : try_group(&group));
    tg_close_group(&group);
  }
  return 0;
}

static void ignore(int number) { (void)number; }

static int watch(void) {
  const int watcher = inotify_init1(IN_NONBLOCK);
  if (watcher < 0) return fail("inotify", FAILED);
  int *watches = NULL, count = 0;
  char *path = NULL;
  for (size_t room = 0; getdelim(&path, &room, 0, stdin) > 0; count++) {
    if (!(watches = realloc(watches, (size_t)(count + 1) * sizeof *watches))) return fail("memory", FAILED);
    if ((watches[count] = inotify_add_watch(watcher, path, IN_OPEN | IN_ONESHOT)) < 0) return fail(path, FAILED);
  }
  sigset_t term, none;
  sigemptyset(&none);
  sigemptyset(&term);
  sigaddset(&term, SIGTERM);
  signal(SIGTERM, ignore);
  sigprocmask(SIG_BLOCK, &term, NULL);
  dprintf(STDERR_FILENO, "ready\n");
  ppoll(&(struct pollfd){REPORT_FD, 0, 0}, 1, NULL, &none);

  /* An inotify event for a watched file carries no name, so all the events have the same size. */
  for (struct inotify_event event; read(watcher, &event, sizeof event) > 0;)
    for (int i = 0; i < count; i++)
      if (event.mask & IN_OPEN && watches[i] == event.wd) printf("%d\n", i);
  return 0;
}

/* Prints the capabilities that each file gives to a process which executes it, as a mask in hex. The attribute is a
 * struct vfs_cap_data, of <linux/capability.h>. */
static int capabilities(void) {
  char *path = NULL;
  for (size_t room = 0; getdelim(&path, &room, 0, stdin) > 0;) {
    uint32_t words[6] = {0};
    (void)getxattr(path, "security.capability", words, sizeof words);
    printf("%x%08x\n", words[3], words[1]);
  }
  return 0;
}

#include "launch/run.c"

#include "launch/jitter.c"

int main(int size, char **words) {
  if (size > 1 && !strcmp(words[1], "first")) {
    take_priority();
    size--;
    words++;
  }
  if (size > 1 && !strcmp(words[1], "batch")) {
    sched_setscheduler(0, SCHED_BATCH, &(struct sched_param){0});
    size--;
    words++;
  }
  long long interrupt_ns = 0;
  if (size > 2 && !strcmp(words[1], "interrupt")) {
    interrupt_ns = atoll(words[2]);
    size -= 2;
    words += 2;
  }
  if (size == 2 && !strcmp(words[1], "can-patch")) return can_patch();
  if (size == 2 && !strcmp(words[1], "watch")) return watch();
  if (size == 3 && !strcmp(words[1], "has-attributes")) return listxattr(words[2], NULL, 0) > 0 ? 0 : FAILED;
  if (size == 4 && !strcmp(words[1], "pin")) return pin(words[2], words[3]);
  if (size >= 3 && !strcmp(words[1], "count")) return count(words[2], words + 3);
  if (size == 4 && !strcmp(words[1], "jitter")) return jitter(words[2], words[3]);
  if (size == 2 && !strcmp(words[1], "capabilities")) return capabilities();
  if (size >= 4 && !strcmp(words[1], "run")) return run((struct job){.cpus = words[2], .command = words + 3, .interrupt_ns = interrupt_ns});
  if (size >= 4 && !strcmp(words[1], "keep")) return run((struct job){.cpus = words[2], .command = words + 3, .keeps = true});
  if (size >= 6 && !strcmp(words[1], "seat")) {
    struct seat *seat = map_seat(words[2]);
    if (!seat || setenv("TAILGATE_SEAT", words[2], 1)) return fail(words[2], FAILED);
    const bool is_service = !strcmp(words[3], "service");
    if (is_service) setenv("TAILGATE_SERVICE", "1", 1);
    return run((struct job){.cpus = words[4], .command = words + 5, .seat = seat, .role = is_service ? ROLE_SERVICE : ROLE_RUN,
                            .interrupt_ns = interrupt_ns});
  }
  errno = EINVAL;
  return fail("usage", FAILED);
}
