/* SPDX-License-Identifier: Apache-2.0 */
#include <fcntl.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

/* Another program that takes a CPU holds it for several turns, and so disturbs one side alone. So this process and its
 * children take the highest priority that they may, unless the user has lowered it. Where the kernel groups the
 * processes of each session, the group's priority is the one that counts against other programs. */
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
