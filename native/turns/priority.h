/* SPDX-License-Identifier: Apache-2.0 */
#include <fcntl.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

/* Gives this process and its children the highest priority allowed, unless the user has lowered the priority. Another
 * program that takes a CPU would hold it for several turns, and so disturb only one side. Where the kernel groups
 * processes by session (autogroup), the group's priority is what counts against other programs, so it is set too. */
static inline void take_priority(void) {
  const int given = getpriority(PRIO_PROCESS, 0);
  int wanted = PRIO_MIN;
  while (given <= 0 && wanted < given && setpriority(PRIO_PROCESS, 0, wanted)) wanted++;
  const int own = getpriority(PRIO_PROCESS, 0);
  const int group = own < 0 ? open("/proc/self/autogroup", O_WRONLY | O_CLOEXEC) : -1;
  if (group < 0) return;
  dprintf(group, "%d", own);
  close(group);
}
