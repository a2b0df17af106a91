/* Does for Tailgate what Node cannot.
 *
 *   launcher run CPUS COMMAND...   runs the command on those CPUs, reports its time and memory on
 *                                  descriptor 3, and ends its process group if Tailgate dies
 *   launcher seat FILE ROLE CPUS COMMAND...
 *                                  is like run, for a side that takes turns: see turns/conductor.c.
 *                                  ROLE is run or service
 *   launcher first ...             runs any other subcommand at the highest priority that is allowed
 *   launcher pin CPUS PID          moves every thread of a process to those CPUs
 *   launcher count CPUS GROUP...   tries each group of counters on those CPUs, and prints 0 or an errno value
 *   launcher watch                 reads paths that each end in a zero byte, says "ready", and on
 *                                  SIGTERM prints the indexes of the files that were opened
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
#include <sys/syscall.h>
#include <sys/wait.h>
#include <sys/xattr.h>
#include <time.h>
#include <unistd.h>

#include "src/perf.c"
#include "turns/priority.h"
#include "turns/seat.h"

enum { REPORT_FD = 3, FAILED = 125, NOT_FOUND = 127, GRACE_MS = 500 };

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
  /* Whether allocations can be counted depends on the program, so only its run can tell. */
  if (group->way == TG_BY_ALLOCATOR) return 0;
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

/* The command's process group, if the command takes turns. It has its own group so that stopping it never stops the
 * launcher. */
static volatile pid_t command_group;

static void pass_on(int number) {
  if (command_group) kill(-command_group, number);
}

static void end_group(int number) {
  (void)number;
  pass_on(SIGKILL);
  kill(0, SIGKILL);
}

static long long microseconds(struct timeval time) { return time.tv_sec * 1000000LL + time.tv_usec; }

/* Copies what is ready on the command's outputs to ours, and closes those that have ended. */
static void relay(struct pollfd outputs[2]) {
  static char bytes[65536];
  for (int i = 0; i < 2; i++) {
    if (outputs[i].fd < 0 || !outputs[i].revents) continue;
    ssize_t got = read(outputs[i].fd, bytes, sizeof bytes);
    if (got <= 0) outputs[i].fd = -1;
    for (ssize_t done = 0, n; done < got; done += n)
      if ((n = write(1 + i, bytes + done, (size_t)(got - done))) < 0) end_group(0);
  }
}

static long long now_ms(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

/* Returns the monotonic time, minus the time for which the side has been stopped if it takes turns. */
static long long own_time_ns(const struct seat *seat) {
  struct timespec now;
  uint64_t stopped_ns;
  do {
    stopped_ns = seat ? LOAD(seat->stopped_ns) : 0;
    clock_gettime(CLOCK_MONOTONIC, &now);
  } while (seat && stopped_ns != LOAD(seat->stopped_ns));
  return now.tv_sec * 1000000000LL + now.tv_nsec - (long long)stopped_ns;
}

/* Registers this launcher with the conductor. A run then waits for its first turn, but a service starts at once. */
static void take_seat(struct seat *seat, int role) {
  /* Adopt orphaned processes, so that they stay descendants of the launcher and the conductor can find them. */
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  STORE(seat->launchers[role], getpid());
  if (role != ROLE_RUN) return;
  STORE(seat->state, SEAT_READY);
  while (LOAD(seat->state) == SEAT_READY) nanosleep(&(struct timespec){0, 100000}, NULL);
}

/* Runs the command, reports its time and memory, and returns its exit code. `seat` is NULL unless it takes turns. */
static int run(struct seat *seat, int role, const char *cpus, char **command) {
  signal(SIGHUP, end_group);
  prctl(PR_SET_PDEATHSIG, SIGHUP);
  /* Tailgate may have died before this process began, and then no signal will come. */
  struct pollfd tailgate = {REPORT_FD, 0, 0};
  if (poll(&tailgate, 1, 0) > 0 && tailgate.revents & POLLHUP) return FAILED;
  fcntl(REPORT_FD, F_SETFD, FD_CLOEXEC);

  /* Node gives its children sockets for output, which `> /dev/stderr` cannot open. So the command gets pipes. */
  int out[2], err[2];
  if (pipe2(out, O_CLOEXEC) || pipe2(err, O_CLOEXEC)) return fail("pipe", FAILED);
  if (seat) take_seat(seat, role);
  const long long started_ns = own_time_ns(seat);
  const pid_t launcher = getpid();
  pid_t child = fork();
  if (child < 0) return fail("fork", FAILED);
  if (child == 0) {
    /* The child waits in the launcher's process group, which Tailgate can kill. The launcher moves it to its own group
     * only after arranging for that group to die with the launcher. */
    while (seat && getpgrp() == launcher) sched_yield();
    dup2(out[1], 1);
    dup2(err[1], 2);
    if (set_cpus(0, cpus)) _exit(fail("cannot use those CPUs", FAILED));
    execvp(command[0], command);
    _exit(fail(command[0], NOT_FOUND));
  }
  int guard[2];
  if (seat && (signal_on_exit(guard, child, SIGKILL) || setpgid(child, child))) return fail("cannot make a process group", FAILED);
  if (seat) command_group = child;
  close(out[1]);
  close(err[1]);
  /* The launcher must survive the `kill 0` with which scripts end their helpers. It also passes on Tailgate's signal to
   * stop a service. */
  signal(SIGTERM, pass_on);
  signal(SIGINT, pass_on);
  signal(SIGPIPE, end_group);

  sigset_t only_child, none;
  sigemptyset(&none);
  sigemptyset(&only_child);
  sigaddset(&only_child, SIGCHLD);
  sigaction(SIGCHLD, &(struct sigaction){.sa_handler = ignore, .sa_flags = SA_NOCLDSTOP}, NULL);
  sigprocmask(SIG_BLOCK, &only_child, NULL);

  struct pollfd outputs[2] = {{out[0], POLLIN, 0}, {err[0], POLLIN, 0}};
  int status;
  struct rusage usage;
  /* Any other child is an orphan that this process has adopted. */
  for (pid_t ended; (ended = wait4(-1, &status, WNOHANG, &usage)) != child;)
    if (ended <= 0 && ppoll(outputs, 2, NULL, &none) > 0) relay(outputs);
  const long long wall_ns = own_time_ns(seat) - started_ns;
  if (seat) STORE(seat->launchers[role], 0);
  if (seat && role == ROLE_RUN) STORE(seat->state, SEAT_LEFT);
  /* Processes that the command left running get a moment to finish their output. */
  for (long long end = now_ms() + GRACE_MS; (outputs[0].fd >= 0 || outputs[1].fd >= 0) && now_ms() < end;)
    if (poll(outputs, 2, 50) > 0) relay(outputs);

  dprintf(REPORT_FD, "{\"signal\":%d,\"cpuUs\":%lld,\"peakKib\":%ld,\"wallNs\":%lld}", WIFSIGNALED(status) ? WTERMSIG(status) : 0,
          microseconds(usage.ru_utime) + microseconds(usage.ru_stime), usage.ru_maxrss, wall_ns);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

int main(int size, char **words) {
  if (size > 1 && !strcmp(words[1], "first")) {
    take_priority();
    size--;
    words++;
  }
  if (size == 2 && !strcmp(words[1], "can-patch")) return can_patch();
  if (size == 2 && !strcmp(words[1], "watch")) return watch();
  if (size == 3 && !strcmp(words[1], "has-attributes")) return listxattr(words[2], NULL, 0) > 0 ? 0 : FAILED;
  if (size == 4 && !strcmp(words[1], "pin")) return pin(words[2], words[3]);
  if (size >= 3 && !strcmp(words[1], "count")) return count(words[2], words + 3);
  if (size >= 4 && !strcmp(words[1], "run")) return run(NULL, ROLE_RUN, words[2], words + 3);
  if (size >= 6 && !strcmp(words[1], "seat")) {
    struct seat *seat = map_seat(words[2]);
    if (!seat || setenv("TAILGATE_SEAT", words[2], 1)) return fail(words[2], FAILED);
    const bool is_service = !strcmp(words[3], "service");
    if (is_service) setenv("TAILGATE_SERVICE", "1", 1);
    return run(seat, is_service ? ROLE_SERVICE : ROLE_RUN, words[4], words + 5);
  }
  errno = EINVAL;
  return fail("usage", FAILED);
}
