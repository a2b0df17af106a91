/* Waits for Tailgate's reply to an adapter. docs/adapters.md describes the protocol.
 *
 * SPDX-License-Identifier: Apache-2.0 */
#include <errno.h>
#include <sched.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

enum { REPLY_BYTES = 64 };

/* Reads one reply. The thread wakes on the CPU that both sides share, and then has its own CPUs back. */
static void read_reply(int replies, char *reply) {
  const char *named = getenv("TAILGATE_CPU");
  const size_t cpu = named ? strtoul(named, NULL, 10) : CPU_SETSIZE;
  cpu_set_t allowed, shared;
  CPU_ZERO(&shared);
  CPU_SET(cpu, &shared);
  const bool is_moved = !sched_getaffinity(0, sizeof allowed, &allowed) && CPU_ISSET(cpu, &allowed) &&
                        !sched_setaffinity(0, sizeof shared, &shared);
  while (read(replies, reply, REPLY_BYTES) < 0 && errno == EINTR) continue;
  if (is_moved) sched_setaffinity(0, sizeof allowed, &allowed);
}
