/* Tailgate's runtime: compile this one file as C and link it. See docs/runtime.md.
 *
 * SPDX-License-Identifier: Apache-2.0 */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#define TAILGATE_RUNTIME_
#include "include/tailgate.h"

#if TAILGATE_ENABLED
#include "src/runtime.h"

#include "src/perf.c"

#include "src/memory.c"
#include "src/ticks.c"
#include "src/clock.c"
#include "src/journal.c"
#include "src/settings.c"

#include "src/ring.c"
#include "src/threads.c"

#include "src/lockstep.c"
#include "src/survey.c"
#include "src/due.c"

#include "src/refill.c"
#include "src/trampoline.c"
#include "src/allocations.c"
#include "src/syscalls.c"
#include "src/counting.c"
#include "src/inject.c"

#include "src/called.c"
#include "src/patch.c"
#include "src/sites.c"

#include "src/recording.c"
#include "src/attach.c"
#include "src/bench.c"

#include "src/modules.c"
#endif
