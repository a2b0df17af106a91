/* Runs a linker with its original arguments, and then reports the link to Tailgate while the inputs still exist.
 *
 *   recorder elf PROGRAM NAME WORD...   is how hook.c calls it
 *   recorder go TOOL WORD...            is how `go -toolexec` calls it, for each of Go's tools
 *   recorder preload COMMAND...         adds hook.c to LD_PRELOAD, and runs the command
 *
 * Tailgate listens on the socket that TAILGATE_LINKS names. It gets strings that each end in a zero
 * byte: the kind, the time in ns, the folder, the program, the count of words, the words, and the
 * environment. Tailgate closes the socket when it has copied the inputs. A failure to report never fails the link.
 *
 * SPDX-License-Identifier: Apache-2.0 */
#define _GNU_SOURCE
#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { FAILED = 125, NOT_FOUND = 127 };

static long long now_ns(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000000000LL + now.tv_nsec;
}

static void tell(const char *kind, long long wall_ns, const char *program, int count, char **words) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  const char *name = getenv("TAILGATE_LINKS");
  char folder[PATH_MAX], answer;
  if (!name || strlen(name) >= sizeof address.sun_path || !getcwd(folder, sizeof folder)) return;
  strcpy(address.sun_path, name);
  const int tailgate = socket(AF_UNIX, SOCK_STREAM, 0);
  FILE *out = connect(tailgate, (struct sockaddr *)&address, sizeof address) ? NULL : fdopen(tailgate, "w");
  if (!out) return;

  signal(SIGPIPE, SIG_IGN);
  fprintf(out, "%s%c%lld%c%s%c%s%c%d%c", kind, 0, wall_ns, 0, folder, 0, program, 0, count, 0);
  for (char **word = words; *word; word++) fprintf(out, "%s%c", *word, 0);
  for (char **variable = environ; *variable; variable++) fprintf(out, "%s%c", *variable, 0);
  fflush(out);
  shutdown(tailgate, SHUT_WR);
  while (read(tailgate, &answer, 1) < 0 && errno == EINTR) continue;
}

static int become(const char *program, char **words) {
  execvp(program, words);
  perror(program);
  return NOT_FOUND;
}

static int preload(const char *self, char **command) {
  const char *others = getenv("LD_PRELOAD"), *slash = strrchr(self, '/');
  char *all;
  if (slash && asprintf(&all, "%s:%.*s/hook.so", others ? others : "", (int)(slash - self), self) > 0)
    setenv("LD_PRELOAD", all, 1);
  return become(command[0], command);
}

int main(int size, char **all) {
  if (size < 3) return FAILED;
  if (!strcmp(all[1], "preload")) return preload(all[0], all + 2);
  const char *kind = all[1], *program = all[2], *slash = strrchr(program, '/');
  const int is_go = !strcmp(kind, "go"), first = is_go ? 2 : 3;
  if (is_go && strcmp(slash ? slash + 1 : program, "link")) return become(program, all + first);

  /* If this linker starts another linker, that is part of the same link and must not be recorded again. */
  unsetenv("TAILGATE_RECORDER");
  signal(SIGCHLD, SIG_DFL);
  const long long started = now_ns();
  const pid_t child = fork();
  if (child <= 0) return become(program, all + first);
  int status;
  while (waitpid(child, &status, 0) < 0)
    if (errno != EINTR) return FAILED;
  if (WIFSIGNALED(status)) {
    signal(WTERMSIG(status), SIG_DFL);
    raise(WTERMSIG(status));
    return 128 + WTERMSIG(status);
  }
  if (WEXITSTATUS(status) == 0) tell(kind, now_ns() - started, program, size - first, all + first);
  return WEXITSTATUS(status);
}
