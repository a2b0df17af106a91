/* A build runs with this library preloaded. When a linker starts, the library hands it over to the
 * recorder, so that Tailgate sees each link whatever compiler or build tool asked for it.
 *
 * It is linked against no C library, so that it can load into a program that was built for any C library.
 *
 * SPDX-License-Identifier: Apache-2.0 */
#include <elf.h>
#include <stddef.h>

extern const char *gnu_get_libc_version(void) __attribute__((weak));
extern unsigned long getauxval(unsigned long) __attribute__((weak));
extern int execve(const char *, char *const[], char *const[]) __attribute__((weak));

/* Returns what follows the prefix, or NULL if the text does not start with it. */
static char *after(char *text, const char *prefix) {
  while (*prefix)
    if (*text++ != *prefix++) return NULL;
  return text;
}

static int equals(char *text, const char *other) {
  const char *rest = after(text, other);
  return rest && !*rest;
}

/* Returns whether a path names a linker. The name may have a target before it and a version after it, as in
 * x86_64-linux-gnu-ld.gold and ld.lld-14. */
static int is_linker(char *path) {
  static const char names[][8] = {"ld", "ld.bfd", "ld.gold", "ld.lld", "ld.mold", "gold", "lld", "mold"};
  char *name = path;
  for (char *at = path; *at; at++)
    if (*at == '/') name = at + 1;
  for (char *at = name; *at; at++) {
    if (at != name && at[-1] != '-') continue;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
      const char *rest = after(at, names[i]);
      if (rest && (!*rest || (rest[0] == '-' && rest[1] >= '0' && rest[1] <= '9'))) return 1;
    }
  }
  return 0;
}

__attribute__((constructor)) static void hand_over(int count, char **words, char **variables) {
  /* Only glibc passes arguments to a constructor. */
  if (!gnu_get_libc_version || !getauxval || !execve || count < 2 || !is_linker(words[0])) return;

  char *recorder = NULL;
  for (char **variable = variables; *variable && !recorder; variable++)
    recorder = after(*variable, "TAILGATE_RECORDER=");
  if (!recorder) return;

  char *command[count + 4];
  /* `mold -run` replaces LD_PRELOAD for the whole build that it runs. So the recorder is inserted before the build's
   * command, to add this library again. */
  if (equals(words[1], "-run") || equals(words[1], "--run")) {
    if (count < 3 || equals(words[2], recorder)) return;
    for (int i = 0; i <= count; i++) command[i < 2 ? i : i + 2] = words[i];
    command[2] = recorder;
    command[3] = "preload";
    execve((char *)getauxval(AT_EXECFN), command, variables);
    return;
  }
  command[0] = recorder;
  command[1] = "elf";
  command[2] = (char *)getauxval(AT_EXECFN);
  for (int i = 0; i <= count; i++) command[3 + i] = words[i];
  /* If execve fails, the linker runs as usual, and Tailgate does not see this link. */
  execve(recorder, command, variables);
}
