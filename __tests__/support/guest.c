/* The emulated machine's /init. It reads one tab-separated command a line, and ends each answer with @done.
 *   put PATH HEX            writes a file, making its folder
 *   get PATTERN             prints "@file PATH SIZE HEX" for each match, without trailing zeros
 *   run VARIABLE=VALUE ...  runs a program as a user who is not root */
#define _GNU_SOURCE
#include <fcntl.h>
#include <glob.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

static void put(char *path, const char *hex) {
  mkdir(dirname(strdupa(path)), 0777);
  FILE *file = fopen(path, "w");
  for (unsigned byte; sscanf(hex, "%2x", &byte) == 1; hex += 2) fputc((int)byte, file);
  fclose(file);
}

static void get(const char *pattern) {
  static unsigned char bytes[1 << 20];
  glob_t found = {0};
  glob(pattern, GLOB_BRACE, NULL, &found);
  for (size_t i = 0; i < found.gl_pathc; i++) {
    FILE *file = fopen(found.gl_pathv[i], "r");
    if (!file) continue;
    size_t size = fread(bytes, 1, sizeof bytes, file), used = size;
    fclose(file);
    while (used && !bytes[used - 1]) used--;
    printf("@file %s %zu ", found.gl_pathv[i], size);
    for (size_t at = 0; at < used; at++) printf("%02x", bytes[at]);
    puts("");
  }
}

static void run(char **words) {
  if (fork() == 0) {
    putenv(words[0]);
    if (!setuid(1000)) execv(words[1], words + 1);
    _exit(127);
  }
  int status;
  wait(&status);
  if (status) printf("@failed %d\n", status);
}

int main(void) {
  umask(0);
  mount("proc", "/proc", "proc", 0, NULL);
  mount("sys", "/sys", "sysfs", 0, NULL);
  struct termios terminal;
  tcgetattr(0, &terminal);
  cfmakeraw(&terminal);
  tcsetattr(0, TCSANOW, &terminal);
  static char line[65536];
  while (puts("@done"), fflush(stdout), fgets(line, sizeof line, stdin)) {
    char *words[256] = {strtok(line, "\t\n")};
    for (int i = 1; i < 255 && (words[i] = strtok(NULL, "\t\n")); i++) {}
    if (!strcmp(words[0], "put")) put(words[1], words[2]);
    if (!strcmp(words[0], "get")) get(words[1]);
    if (!strcmp(words[0], "run")) run(words + 1);
  }
}
