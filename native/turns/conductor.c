/* Gives two sides turns, by stopping one and continuing the other.
 *
 *   conductor CPU TURN_NS PATIENCE_NS SEAT STOPS SEAT STOPS
 *
 * CPU is the one that both sides run on, or "any".
 * The stops are subtracted from the sides' clocks.
 * A side is all the processes that descend from its launchers. Each of its stops is appended to its file STOPS.
 * When the conductor ends, the kernel continues any process that is still stopped.
 *
 * SPDX-License-Identifier: Apache-2.0 */
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <poll.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <time.h>

#include "priority.h"
#include "proc.h"
#include "seat.h"
#define TG_LEAN
#include "../src/ticks.c"

/* src/schedule/turns.ts knows these exit codes. */
enum { BLOCKED = 2, UNSTOPPABLE = 3, FAILED = 125 };
enum { TAILGATE_FD = 3, MOST_GROUPS = 128 };
/* STOPPING_NS is about how long a thread takes to stop. RETRY_NS is the wait before checking again on a side that
 * cannot be stopped yet. */
enum { STOPPING_NS = 30000, RETRY_NS = 200000 };
/* A side that is idle for LONG_IDLE_NS may be waiting for a file lock that the other side holds. It may give up at most
 * MOST_PASSES turns for that reason. */
enum { LONG_IDLE_NS = 20000000, MOST_PASSES = 250 };
/* A turn has overrun if the conductor wakes this many average turns too late to end it. */
enum { OVERRUN_TURNS = 15 };

/* The record of one stop of a side. src/decoder/stops.ts has the same layout. */
struct stop {
  uint64_t looked, asked, halted, continued; /* in ticks */
  uint64_t late_thread;                      /* the thread that kept running until `halted`, or 0 */
};

struct group {
  pid_t id;
  int guard[2];
  bool is_present, is_stopped;
};

struct side {
  struct seat *seat;
  int stops;
  struct group groups[MOST_GROUPS];
  int group_count;
  /* The open stat files of the side's threads. Rereading them is quicker than finding the threads again. */
  int watched[MOST_WATCHED], watched_count;
  struct look last_work; /* the state of the side's threads at the end of its last turn */
  /* When the conductor began to read `last_work`. From then on, it may have kept one of the side's threads off its
   * CPU. */
  uint64_t last_work_ticks;
  bool has_passed; /* whether the side gave up its last turn, because it was waiting for a file lock */
  struct stop stop;
  uint64_t resumed_ns, halted_ns; /* halted_ns is 0 unless the side is stopped */
};

static uint64_t turn_ns, patience_ns;
/* Whether the conductor has real-time priority. If it may not, the sides may not either. */
static bool is_real_time;

static void quit(const char *what, int status) {
  fprintf(stderr, "%s: %s\n", what, strerror(errno));
  exit(status);
}

static uint64_t now_ns(void) { return tg_now_ns(CLOCK_MONOTONIC); }

/* Sleeps for `ns`, and exits if Tailgate has gone. */
static void wait_ns(uint64_t ns) {
  const struct timespec time = {(time_t)(ns / 1000000000), (long)(ns % 1000000000)};
  if (ppoll(&(struct pollfd){TAILGATE_FD, 0, 0}, 1, &time, NULL) > 0) exit(FAILED);
}

static void note_group(struct side *side, pid_t id) {
  struct group *group = side->groups;
  while (group < side->groups + side->group_count && group->id != id) group++;
  if (group == side->groups + side->group_count) {
    if (side->group_count == MOST_GROUPS) {
      errno = EOVERFLOW;
      quit("too many process groups", FAILED);
    }
    *group = (struct group){.id = id};
    if (signal_on_exit(group->guard, id, SIGCONT) && errno != ESRCH) quit("cannot guard a process group", FAILED);
    side->group_count++;
  }
  group->is_present = true;
}

static void visit(struct side *side, pid_t process, pid_t launcher, struct look *look) {
  char path[300];
  snprintf(path, sizeof path, "/proc/%d/task", process);
  DIR *threads = opendir(path);
  if (!threads) return;
  for (struct dirent *thread; (thread = readdir(threads));) {
    if (thread->d_name[0] == '.') continue;
    snprintf(path, sizeof path, "/proc/%d/task/%s/children", process, thread->d_name);
    FILE *children = fopen(path, "re");
    if (!children) continue;
    bool has_children = false;
    for (pid_t child; fscanf(children, "%d", &child) == 1; has_children = true) visit(side, child, launcher, look);
    fclose(children);

    snprintf(path, sizeof path, "%s/stat", thread->d_name);
    const int stat = process == launcher ? -1 : openat(dirfd(threads), path, O_RDONLY | O_CLOEXEC);
    const pid_t group = stat < 0 ? 0 : read_thread(stat, has_children, look);
    /* The launcher's child is in the launcher's group for a moment, and the launcher must never be stopped. */
    if (group > 1 && group != launcher) note_group(side, group);
    if (group && side->watched_count < MOST_WATCHED) side->watched[side->watched_count++] = stat;
    else if (stat >= 0) close(stat);
  }
  closedir(threads);
}

/* Finds all of a side's threads and process groups again, and returns the state of the threads. */
static struct look look_at_all(struct side *side) {
  while (side->watched_count > 0) close(side->watched[--side->watched_count]);
  for (int i = 0; i < side->group_count; i++) side->groups[i].is_present = false;
  struct look look = {0};
  for (int role = 0; role < ROLES; role++) {
    const pid_t launcher = LOAD(side->seat->launchers[role]);
    if (launcher) visit(side, launcher, launcher, &look);
  }
  for (int i = side->group_count - 1; i >= 0; i--) {
    struct group *group = &side->groups[i];
    if (group->is_present || group->is_stopped) continue;
    close(group->guard[0]);
    close(group->guard[1]);
    *group = side->groups[--side->group_count];
  }
  return look;
}

static bool awaits_file_lock(const struct side *side) {
  for (int i = 0; i < side->watched_count; i++)
    if (thread_awaits_file_lock(side->watched[i])) return true;
  return false;
}

static bool has_left(const struct side *side) { return LOAD(side->seat->state) == SEAT_LEFT; }

/* Waits until the side can be stopped, which is when some thread is running and none is waiting for a disk. Otherwise a
 * wait for a timer, a disk or the network would go on during the stop, and cost the side nothing. Returns false if the
 * side has ended, or gives up its turn. */
static bool await_work(struct side *side) {
  const uint64_t due_ns = now_ns(), waited_ns = side->seat->waited_ns;
  uint64_t idle_since_ns = due_ns;
  const bool had_passed = side->has_passed;
  side->has_passed = false;
  for (; !has_left(side); wait_ns(RETRY_NS)) {
    side->last_work_ticks = tg_ticks();
    struct look look = {0};
    for (int i = 0; i < side->watched_count; i++) read_thread(side->watched[i], false, &look);
    if (!look.running) look = look_at_all(side);
    side->last_work = look;
    if (look.running && !look.in_io) return true;
    side->seat->waited_ns = waited_ns + now_ns() + RETRY_NS - due_ns;
    if (look.busy_thread) idle_since_ns = now_ns();
    const uint64_t idle_ns = now_ns() - idle_since_ns;
    /* The side may be waiting for a file lock that the stopped side holds, as happens with two runs of Cargo. It then
     * gives up its turn, and its clock keeps running while the other side finishes with the lock. */
    side->has_passed = (had_passed || idle_ns > LONG_IDLE_NS) && awaits_file_lock(side);
    if (idle_ns > patience_ns || (side->has_passed && ++side->seat->passes > MOST_PASSES)) exit(BLOCKED);
    if (side->has_passed) return false;
  }
  return false;
}

/* Stops the side's process groups. Returns whether any of them had not been stopped yet. */
static bool stop_groups(struct side *side) {
  bool any = false;
  for (struct group *group = side->groups; group < side->groups + side->group_count; group++) {
    if (group->is_stopped) continue;
    if (kill(-group->id, SIGSTOP) && errno != ESRCH) exit(UNSTOPPABLE);
    any = group->is_stopped = true;
  }
  return any;
}

/* Stops a side, and works out when it halted. A thread may be late to stop. If it is in a long system call, the side's
 * clock runs until the call returns. If another program has its CPU, that wait is not charged to the side. */
static void stop(struct side *side) {
  stop_groups(side);
  const uint64_t asked = tg_ticks(), asked_ns = now_ns();
  uint64_t seen_ns = asked_ns, queued_before_ns = 0;
  pid_t late = 0;
  for (;;) {
    wait_ns(STOPPING_NS);
    const uint64_t ns = now_ns();
    const struct look look = look_at_all(side);
    if (!stop_groups(side) && !look.busy_thread) break;
    if (ns - asked_ns > patience_ns) exit(UNSTOPPABLE);
    if (!look.busy_thread) continue;
    if (late) seen_ns = ns;
    if (late != look.busy_thread) queued_before_ns = queued_ns(late = look.busy_thread);
  }
  const uint64_t queued_after_ns = late ? queued_ns(late) : 0;
  const uint64_t halted_ns = seen_ns - (queued_after_ns > queued_before_ns ? queued_after_ns - queued_before_ns : 0);
  /* Other threads may have run, and read the clock, until they were asked to stop. */
  const uint64_t earliest_ns = side->last_work.running == 1 ? side->resumed_ns : asked_ns;
  side->halted_ns = halted_ns > earliest_ns ? halted_ns : earliest_ns;

  const double ticks_per_ns = (double)(tg_ticks() - asked) / (double)(now_ns() - asked_ns);
  const uint64_t own_ns = halted_ns > side->resumed_ns ? halted_ns : side->resumed_ns;
  const uint64_t halted = asked + (uint64_t)(int64_t)((double)(int64_t)(own_ns - asked_ns) * ticks_per_ns);
  side->stop = (struct stop){.looked = side->last_work_ticks, .asked = asked, .halted = halted, .late_thread = (uint64_t)late};
}

/* Continues a stopped side, and records the stop. The kernel tends to wake threads on other CPUs than they had, where
 * their caches are cold for most of a turn. So the threads are pinned just while they wake. */
static void resume(struct side *side) {
  if (!side->halted_ns) return;
  cpu_set_t masks[MOST_WATCHED];
  /* A single thread does better on whichever CPU is free. */
  if (side->last_work.running == 1) side->last_work.running = 0;
  pin_runners(&side->last_work, masks);
  side->stop.continued = tg_ticks();
  if (write(side->stops, &side->stop, sizeof side->stop) != sizeof side->stop) quit("cannot record a stop", FAILED);
  STORE(side->seat->stopped_ns, side->seat->stopped_ns + now_ns() - side->halted_ns);
  side->halted_ns = 0;
  for (struct group *group = side->groups; group < side->groups + side->group_count; group++) {
    if (group->is_stopped) kill(-group->id, SIGCONT);
    group->is_stopped = false;
  }
  for (int i = 0; i < side->last_work.running; i++)
    if (CPU_COUNT(&masks[i]) > 0) sched_setaffinity(side->last_work.runners[i].thread, sizeof masks[i], &masks[i]);
}

static void give_turn(struct side *side, uint64_t ns) {
  uint32_t ready = SEAT_READY;
  __atomic_compare_exchange_n(&side->seat->state, &ready, SEAT_STARTED, false, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE);
  side->resumed_ns = now_ns();
  resume(side);
  if (has_left(side)) return;
  side->seat->turns++;
  uint64_t wanted = HOLD_WANTED;
  __atomic_compare_exchange_n(&side->seat->hold, &wanted, HOLD_GRANTED, false, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE);
  while (LOAD(side->seat->hold) == HOLD_GRANTED && now_ns() - side->resumed_ns < LONG_IDLE_NS) wait_ns(RETRY_NS);
  const uint64_t began_ns = now_ns();
  wait_ns(ns);
  if (is_real_time && now_ns() - began_ns > ns + OVERRUN_TURNS * turn_ns) side->seat->overrun_ns += now_ns() - began_ns;
  if (await_work(side)) stop(side);
}

/* Raises the conductor's priority, so that a turn ends on time even if the side keeps every CPU busy, and has a
 * real-time priority of its own. That priority needs a privilege. Without it, the conductor asks for a short time slice,
 * which lets it preempt other threads from Linux 6.12 on. */
static void become_prompt(void) {
  prctl(PR_SET_TIMERSLACK, 1);
  for (int priority = sched_get_priority_max(SCHED_FIFO); priority > 0; priority--)
    if ((is_real_time = !sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){.sched_priority = priority}))) return;
  take_priority();
  struct {
    uint32_t size, policy;
    uint64_t flags;
    int32_t nice;
    uint32_t priority;
    uint64_t slice_ns, deadline, period;
  } attributes = {.size = sizeof attributes, .nice = getpriority(PRIO_PROCESS, 0), .slice_ns = 100000};
  syscall(SYS_sched_setattr, 0, &attributes, 0);
}

int main(int size, char **words) {
  static struct side sides[2];
  if (size != 8) return FAILED;
  turn_ns = strtoull(words[2], NULL, 10);
  patience_ns = strtoull(words[3], NULL, 10);
  for (int i = 0; i < 2; i++) {
    sides[i].seat = map_seat(words[4 + 2 * i]);
    sides[i].stops = open(words[5 + 2 * i], O_WRONLY | O_APPEND | O_CLOEXEC);
    if (!sides[i].seat || sides[i].stops < 0) quit("cannot open a side's files", FAILED);
  }
  if (access("/proc/thread-self/children", R_OK)) quit("the kernel does not list a thread's children", FAILED);
  become_prompt();
  /* If the sides' CPU were idle between turns, the kernel would move other programs onto it. */
  if (strcmp(words[1], "any")) {
    cpu_set_t cpu;
    CPU_ZERO(&cpu);
    CPU_SET(strtoul(words[1], NULL, 10), &cpu);
    sched_setaffinity(0, sizeof cpu, &cpu);
  }

  while (LOAD(sides[0].seat->state) == SEAT_EMPTY || LOAD(sides[1].seat->state) == SEAT_EMPTY) wait_ns(RETRY_NS);
  /* Each turn's length is random, so that nothing periodic in the program can keep in step with the turns. */
  srand48((long)now_ns());
  while (!has_left(&sides[0]) || !has_left(&sides[1])) {
    const uint64_t ns = turn_ns / 2 + (uint64_t)(drand48() * (double)turn_ns);
    for (int i = 0; i < 2; i++) give_turn(&sides[i], ns);
  }
  for (int i = 0; i < 2; i++) resume(&sides[i]);
  return 0;
}
