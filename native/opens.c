/* A target's first run has this library preloaded. It lists the files that each process opens or executes, so that
 * Tailgate can tell whose code ran. src/collect/observe.ts reads the list, from the file that $TAILGATE_OPENS names.
 *
 * Each entry is a letter, a real path and a zero byte. The letter is r for a file that is read, w for one that is
 * written, u for one that is opened for both, e for one that is executed, p for the program of a process into which this
 * library was loaded, and t for that of a process which starts a thread or forks.
 *
 * It writes through system calls alone, because it also runs inside allocators and sanitizers, and after vfork.
 *
 * SPDX-License-Identifier: Apache-2.0 */
#undef _FORTIFY_SOURCE
#undef _FILE_OFFSET_BITS
#undef _TIME_BITS
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>
#if __has_include(<threads.h>)
#include <threads.h>
#endif

/* Calls the function that this library stands in front of. */
#define NEXT(name)                                        \
  (__extension__({                                        \
    static __typeof__(&name) next;                        \
    if (!next) *(void **)&next = dlsym(RTLD_NEXT, #name); \
    next;                                                 \
  }))

static const char *list;
/* The hashes of recent entries. They keep the list short if a program opens one file again and again. */
static uint64_t recent[1 << 10];

/* Adds the file that a symbolic link in /proc leads to. */
static void note_link(char use, const char *link) {
  char entry[PATH_MAX + 2];
  entry[0] = use;
  const long length = list ? syscall(SYS_readlinkat, AT_FDCWD, link, entry + 1, PATH_MAX) : -1;
  if (length <= 0) return;
  entry[length + 1] = 0;
  uint64_t hash = UINT64_C(14695981039346656037);
  for (long at = 0; at <= length; at++) hash = (hash ^ (unsigned char)entry[at]) * UINT64_C(1099511628211);
  if (__atomic_exchange_n(&recent[hash >> 54], hash, __ATOMIC_RELAXED) == hash) return;
  const long file = syscall(SYS_openat, AT_FDCWD, list, O_WRONLY | O_APPEND | O_CLOEXEC, 0);
  if (file < 0) return;
  syscall(SYS_write, file, entry, length + 2);
  syscall(SYS_close, file);
}

/* Adds an open file, and returns its descriptor. */
static int note(char use, int file) {
  if (file < 0) return file;
  const int error = errno;
  char link[32] = "/proc/self/fd/";
  char *last = link + sizeof "/proc/self/fd/" - 1;
  for (int rest = file; rest > 9; rest /= 10) last++;
  int rest = file;
  do *last-- = (char)('0' + rest % 10);
  while (rest /= 10);
  note_link(use, link);
  errno = error;
  return file;
}

static int note_open(int flags, int file) {
  const int access = flags & O_ACCMODE;
  return note(access == O_RDONLY ? 'r' : access == O_RDWR && !(flags & (O_TRUNC | O_EXCL)) ? 'u' : 'w', file);
}

static FILE *note_stream(const char *mode, FILE *stream) {
  if (stream) note(*mode == 'r' ? 'r' : 'w', fileno(stream));
  return stream;
}

/* Adds a program that is about to be executed. Returns 0 if there is no such program. */
static int note_program(const char *path) {
  if (syscall(SYS_faccessat, AT_FDCWD, path, X_OK)) return 0;
  const int file = note('e', (int)syscall(SYS_openat, AT_FDCWD, path, O_PATH | O_CLOEXEC, 0));
  if (file >= 0) syscall(SYS_close, file);
  return 1;
}

/* Adds a program that is looked up on the PATH, unless its name has a slash. */
static void note_command(const char *name) {
  const char *slash = name, *folders = getenv("PATH");
  while (*slash && *slash != '/') slash++;
  if (*slash || !folders) note_program(name);
  else
    for (char path[PATH_MAX]; *folders; folders += *folders == ':') {
      size_t length = 0;
      for (; *folders && *folders != ':'; folders++)
        if (length < PATH_MAX - 2) path[length++] = *folders;
      if (length > 0) path[length++] = '/';
      for (const char *letter = name; *letter && length < PATH_MAX - 1;) path[length++] = *letter++;
      path[length] = 0;
      if (note_program(path)) return;
    }
}

__attribute__((constructor)) static void note_process(void) {
  list = getenv("TAILGATE_OPENS");
  note_link('p', "/proc/self/exe");
}

/* The mode is passed only when a file may be created. */
#define MODE_AFTER(flags)                                                                                \
  (__extension__({                                                                                       \
    va_list rest;                                                                                        \
    va_start(rest, flags);                                                                               \
    const mode_t given = flags & O_CREAT || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(rest, mode_t) : 0; \
    va_end(rest);                                                                                        \
    given;                                                                                               \
  }))

#define WRAP_OPENS(open, openat, fopen)                                                                                \
  int open(const char *path, int flags, ...) { return note_open(flags, NEXT(open)(path, flags, MODE_AFTER(flags))); } \
  int openat(int folder, const char *path, int flags, ...) {                                                           \
    return note_open(flags, NEXT(openat)(folder, path, flags, MODE_AFTER(flags)));                                     \
  }                                                                                                                    \
  FILE *fopen(const char *path, const char *mode) { return note_stream(mode, NEXT(fopen)(path, mode)); }

WRAP_OPENS(open, openat, fopen)
#ifdef __GLIBC__
WRAP_OPENS(open64, openat64, fopen64)
/* A program that is built with _FORTIFY_SOURCE calls these two. */
int __open_2(const char *path, int flags) { return open(path, flags); }
int __open64_2(const char *path, int flags) { return open64(path, flags); }
#endif

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*start)(void *), void *argument) {
  note_link('t', "/proc/self/exe");
  return NEXT(pthread_create)(thread, attributes, start, argument);
}

#if __has_include(<threads.h>)
int thrd_create(thrd_t *thread, thrd_start_t start, void *argument) {
  note_link('t', "/proc/self/exe");
  return NEXT(thrd_create)(thread, start, argument);
}
#endif

pid_t fork(void) {
  note_link('t', "/proc/self/exe");
  return NEXT(fork)();
}

int execve(const char *path, char *const words[], char *const variables[]) {
  note_program(path);
  return (int)syscall(SYS_execve, path, words, variables);
}

int execv(const char *path, char *const words[]) { return execve(path, words, environ); }

int execvp(const char *name, char *const words[]) {
  note_command(name);
  return execvpe(name, words, environ);
}
