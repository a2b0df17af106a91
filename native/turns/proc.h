/* Reads the state of a side's threads from /proc, and chooses the CPUs that they wake on.
 *
 * SPDX-License-Identifier: Apache-2.0 */
#include <fcntl.h>
#include <sched.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_WATCHED = 64 };

/* A snapshot of the state of a side's threads. */
struct look {
  int running, in_io;
  pid_t busy_thread;
  struct runner {
    pid_t thread;
    unsigned cpu;
  } runners[MOST_WATCHED];
};

/* Adds a thread's state to `look`. Returns the thread's process group, or 0 if the thread has ended. */
static pid_t read_thread(int stat, bool has_children, struct look *look) {
  char text[1024], state;
  const ssize_t size = pread(stat, text, sizeof text - 1, 0);
  text[size < 0 ? 0 : size] = 0;
  const char *name_end = strrchr(text, ')');
  pid_t group;
  if (!name_end || sscanf(name_end, ") %c %*d %d", &state, &group) != 2 || state == 'Z' || state == 'X') return 0;
  /* A thread in vfork has state D, like one that waits for a disk, and keeps it for as long as its child is stopped. */
  if (state == 'D' && has_children) return group;
  if (state == 'R' && look->running < MOST_WATCHED) {
    /* The name is the second field, and the CPU is the 39th. */
    const char *field = name_end;
    for (int number = 2; field && number < 39; number++) field = strchr(field + 1, ' ');
    look->runners[look->running++] = (struct runner){atoi(text), field ? (unsigned)atoi(field) : 0};
  }
  look->in_io += state == 'D';
  if (state == 'R' || state == 'D') look->busy_thread = atoi(text);
  return group;
}

/* Returns whether the thread with this stat file is waiting in flock or fcntl for a file lock. */
static bool thread_awaits_file_lock(int stat) {
  char text[128] = "", path[64];
  if (pread(stat, text, 16, 0) <= 0) return false;
  snprintf(path, sizeof path, "/proc/%d/wchan", atoi(text));
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  const bool has_read = file >= 0 && read(file, memset(text, 0, sizeof text), sizeof text - 1) > 0;
  if (file >= 0) close(file);
  return has_read && (strstr(text, "flock") || strstr(text, "lock_inode") || strstr(text, "lock_file") || strstr(text, "setlk"));
}

/* Returns the total time that a thread has waited for a CPU. The kernel adds each wait only when the wait ends. */
static uint64_t queued_ns(pid_t thread) {
  char path[64];
  snprintf(path, sizeof path, "/proc/%d/task/%d/schedstat", thread, thread);
  FILE *file = fopen(path, "re");
  unsigned long long ns = 0;
  if (file && fscanf(file, "%*u %llu", &ns) != 1) ns = 0;
  if (file) fclose(file);
  return ns;
}

/* Pins each thread that was running to a CPU of its own, preferring the CPU that it had. Saves each thread's affinity
 * in `masks`, or an empty mask if the thread is left as it was. */
static void pin_runners(const struct look *look, cpu_set_t masks[]) {
  cpu_set_t taken, one;
  CPU_ZERO(&taken);
  for (int i = 0; i < look->running; i++) {
    const struct runner *runner = &look->runners[i];
    if (sched_getaffinity(runner->thread, sizeof masks[i], &masks[i])) CPU_ZERO(&masks[i]);
    unsigned cpu = runner->cpu;
    for (unsigned other = 0; CPU_ISSET(cpu, &taken) && other < CPU_SETSIZE; other++)
      if (CPU_ISSET(other, &masks[i]) && !CPU_ISSET(other, &taken)) cpu = other;
    if (!CPU_ISSET(cpu, &masks[i]) || CPU_COUNT(&masks[i]) == 1) CPU_ZERO(&masks[i]);
    CPU_SET(cpu, &taken);
    CPU_ZERO(&one);
    CPU_SET(cpu, &one);
    if (CPU_COUNT(&masks[i]) > 0) sched_setaffinity(runner->thread, sizeof one, &one);
  }
}
