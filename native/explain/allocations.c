/* This library counts each thread's allocations, and passes them on to the program's own allocator. It is preloaded
 * only into the runs that count allocations.
 *
 * If TAILGATE_ALLOCATIONS names a file, each allocation inside a transaction is also logged there.
 * src/collect/allocations.ts reads the lines, which have two forms:
 *   call THREAD TICKS STACK      an allocation, and the id of its call stack
 *   frame STACK DEPTH ADDRESS MODULE   a return address of that stack, within an executable or a library
 *
 * SPDX-License-Identifier: Apache-2.0 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <link.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>
#include <unwind.h>

#include "../src/allocations.h"
#define TG_LEAN
#include "../src/ticks.c"

#define THREAD_LOCAL static __thread __attribute__((tls_model("initial-exec")))
enum { DEEPEST = 40, MOST_LOGGED = 200000, KNOWN_STACKS = 4096 };

static bool is_bypassed;
THREAD_LOCAL struct tg_allocations own = {.is_bypassed = &is_bypassed};
static char log_path[PATH_MAX], executable[PATH_MAX];

struct tg_allocations *tailgate_allocations_v1(void);
struct tg_allocations *tailgate_allocations_v1(void) { return &own; }

__attribute__((constructor)) static void find_log(void) {
  const char *path = getenv("TAILGATE_ALLOCATIONS");
  if (path && readlink("/proc/self/exe", executable, sizeof executable - 1) > 0) snprintf(log_path, sizeof log_path, "%s", path);
}

struct stack {
  uintptr_t addresses[DEEPEST];
  int depth;
  uint64_t id;
};

static _Unwind_Reason_Code add_frame(struct _Unwind_Context *context, void *given) {
  struct stack *stack = given;
  const uintptr_t address = stack->addresses[stack->depth++] = _Unwind_GetIP(context);
  stack->id = (stack->id ^ address ^ stack->id >> 29) * UINT64_C(0x9e3779b97f4a7c15);
  return stack->depth < DEEPEST ? _URC_NO_REASON : _URC_END_OF_STACK;
}

struct writing {
  const struct stack *stack;
  int fd;
};

static int write_frames(struct dl_phdr_info *module, size_t size, void *given) {
  (void)size;
  const struct writing *writing = given;
  const struct stack *stack = writing->stack;
  for (const Elf64_Phdr *part = module->dlpi_phdr; part < module->dlpi_phdr + module->dlpi_phnum; part++)
    for (int depth = 0; part->p_type == PT_LOAD && depth < stack->depth; depth++) {
      const uint64_t address = stack->addresses[depth] - module->dlpi_addr;
      if (address - part->p_vaddr >= part->p_memsz) continue;
      dprintf(writing->fd, "frame %" PRIx64 " %d %" PRIu64 " %s\n", stack->id, depth, address,
              *module->dlpi_name ? module->dlpi_name : executable);
    }
  return 0;
}

/* Logs one allocation and its call stack. The log is reopened each time, because some programs close descriptors that
 * they did not open. */
__attribute__((noinline)) static void log_call(void) {
  static uint64_t known[KNOWN_STACKS], logged;
  if (__atomic_fetch_add(&logged, 1, __ATOMIC_RELAXED) >= MOST_LOGGED) return;
  const int saved_errno = errno;
  own.uncounted++;
  struct stack stack = {.depth = 0};
  _Unwind_Backtrace(add_frame, &stack);
  struct writing writing = {&stack, open(log_path, O_WRONLY | O_APPEND | O_CLOEXEC)};
  if (__atomic_exchange_n(&known[(stack.id >> 32) % KNOWN_STACKS], stack.id, __ATOMIC_RELAXED) != stack.id)
    dl_iterate_phdr(write_frames, &writing);
  dprintf(writing.fd, "call %ld %" PRIu64 " %" PRIx64 "\n", syscall(SYS_gettid), tg_ticks(), stack.id);
  close(writing.fd);
  own.uncounted--;
  errno = saved_errno;
}

/* Counts one allocation, unless a nested call has already counted it, as when `new` calls malloc. */
static void count(uint64_t calls_before, size_t bytes) {
  if (own.totals[0] != calls_before || own.uncounted > 0) return;
  own.totals[0]++;
  own.totals[1] += bytes;
  if (*log_path && own.open && *own.open) log_call();
}

/* Looks up the next definition of `name`, once. dlsym may itself allocate, which is not counted. If that allocation
 * needs a lookup too, it returns NULL, which dlsym tolerates. */
static void find_next(const char *name, void **symbol, bool *is_known) {
  THREAD_LOCAL volatile bool is_finding;
  if (__atomic_load_n(is_known, __ATOMIC_ACQUIRE) || is_finding) return;
  is_finding = true;
  own.uncounted++;
  *symbol = dlsym(RTLD_NEXT, name);
  own.uncounted--;
  is_finding = false;
  __atomic_store_n(is_known, true, __ATOMIC_RELEASE);
}

/* Defines a wrapper that calls the next definition of `name`, and counts the allocation. If there is no next
 * definition, the wrapper returns `otherwise`. */
#define COUNTED(type, name, parameters, arguments, bytes, otherwise)   \
  type counted_##name parameters __asm__(#name);                       \
  type counted_##name parameters {                                     \
    static void *symbol;                                               \
    static bool is_known;                                              \
    find_next(#name, &symbol, &is_known);                              \
    type(*next) parameters;                                            \
    memcpy(&next, &symbol, sizeof next);                               \
    const uint64_t calls = own.totals[0];                              \
    type result = next ? next arguments : (otherwise);                 \
    count(calls, bytes);                                               \
    return result;                                                     \
  }

COUNTED(void *, malloc, (size_t size), (size), size, NULL)
COUNTED(void *, calloc, (size_t items, size_t size), (items, size), items * size, NULL)
COUNTED(void *, realloc, (void *old, size_t size), (old, size), size, NULL)
COUNTED(void *, aligned_alloc, (size_t alignment, size_t size), (alignment, size), size, NULL)
COUNTED(void *, memalign, (size_t alignment, size_t size), (alignment, size), size, NULL)
COUNTED(void *, valloc, (size_t size), (size), size, NULL)
COUNTED(void *, pvalloc, (size_t size), (size), size, NULL)
COUNTED(int, posix_memalign, (void **memory, size_t alignment, size_t size), (memory, alignment, size), size, ENOMEM)

/* Wraps the forms of `new` and `new[]`, which allocators such as jemalloc define without calling malloc. They have no
 * next definition if the C++ library was loaded by a plug-in, and then fall back on malloc or memalign. */
#define COUNTED_NEW(prefix)                                                                                              \
  COUNTED(void *, prefix##m, (size_t size), (size), size, counted_malloc(size))                                          \
  COUNTED(void *, prefix##mRKSt9nothrow_t, (size_t size, const void *tag), (size, tag), size, counted_malloc(size))      \
  COUNTED(void *, prefix##mSt11align_val_t, (size_t size, size_t to), (size, to), size, counted_memalign(to, size))      \
  COUNTED(void *, prefix##mSt11align_val_tRKSt9nothrow_t, (size_t size, size_t to, const void *tag), (size, to, tag), size, \
          counted_memalign(to, size))
COUNTED_NEW(_Znw)
COUNTED_NEW(_Zna)
