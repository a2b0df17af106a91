/* The adapter for Google Benchmark. It replaces RunSpecifiedBenchmarks(), and calls the real one for each batch, with
 * flags that choose the benchmark and its length. So it depends on no structure of any version. Each batch's JSON goes
 * to Tailgate. docs/adapters.md describes the protocol.
 *
 * SPDX-License-Identifier: Apache-2.0 */
#include <dlfcn.h>
#include <elf.h>
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "reply.h"

/* The harness's functions, by their mangled names. From version 1.6.2 on, Initialize has a third parameter. From then on
 * RUN also frees its reporter, which is static, so it can be called only once. */
enum { RUN, RUN_WITH, REPORTER, INITIALIZE, OLD_INITIALIZE, FUNCTIONS };
#define RUN_NAME "_ZN9benchmark22RunSpecifiedBenchmarksEv"
static const char *const NAMES[FUNCTIONS] = {
    RUN_NAME,
    "_ZN9benchmark22RunSpecifiedBenchmarksEPNS_17BenchmarkReporterE",
    "_ZN9benchmark28CreateDefaultDisplayReporterEv",
    "_ZN9benchmark10InitializeEPiPPcPFvvE",
    "_ZN9benchmark10InitializeEPiPPc",
};
static union {
  void *address;
  size_t (*run)(void), (*run_with)(void *);
  void *(*reporter)(void);
  void (*initialize)(int *, char **, void (*)(void));
} own[FUNCTIONS];
static const double DEFAULT_SECONDS = 0.5;

static int requests, replies;
static unsigned long long iterations, batch_ns, left_ns;

static void ask(const char *format, const char *text) {
  char reply[REPLY_BYTES + 1] = "";
  dprintf(requests, format, text);
  read_reply(replies, reply);
  if (sscanf(reply, "%llu %llu %llu", &iterations, &batch_ns, &left_ns) != 3) abort();
}

/* Sets one of the harness's flags. A version that does not know the flag or the form of its value ignores it. */
static void set(const char *flag, const char *value) {
  char *words[] = {program_invocation_name, NULL, NULL};
  if (asprintf(&words[1], "--benchmark_%s=%s", flag, value) < 0) abort();
  char *word = words[1];
  /* Its complaint about that would only puzzle the user. */
  const int errors = dup(STDERR_FILENO), nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
  dup2(nowhere, STDERR_FILENO);
  own[own[INITIALIZE].address ? INITIALIZE : OLD_INITIALIZE].initialize(&(int){2}, words, NULL);
  dup2(errors, STDERR_FILENO);
  close(errors);
  close(nowhere);
  free(word);
}

static void set_number(const char *flag, const char *format, double number) {
  char value[40];
  snprintf(value, sizeof value, format, number);
  set(flag, value);
}

/* Appends a pattern that matches only this name, after a bar unless it is the first. */
static void add_pattern(FILE *pattern, const char *name) {
  fputs(ftell(pattern) ? "|^" : "^", pattern);
  for (; *name; fputc(*name++, pattern))
    if (strchr("\\^$.*+?()[{|", *name)) fputc('\\', pattern);
  fputc('$', pattern);
}

/* Runs the harness with its standard output in `output`, and returns what it has written to `file`. */
static char *run_into(int output, int file) {
  fflush(stdout);
  const int screen = dup(STDOUT_FILENO);
  dup2(output, STDOUT_FILENO);
  if (own[REPORTER].address) own[RUN_WITH].run_with(own[REPORTER].reporter());
  else own[RUN].run();
  fflush(stdout);
  dup2(screen, STDOUT_FILENO);
  close(screen);
  const size_t size = (size_t)lseek(file, 0, SEEK_END);
  char *text = calloc(size + 1, 1);
  if (!text || pread(file, text, size, 0) < 0) abort();
  return text;
}

static const char *value_of(const char *json, const char *key) {
  const char *at = strstr(json, key);
  return at ? at + strlen(key) : "";
}

/* Returns the last letter of the length that the user has set, which is x for a number of iterations, or 0 for none. */
static char own_length(void) {
  const char *set_length = getenv("BENCHMARK_MIN_TIME");
  char last = set_length && *set_length ? set_length[strlen(set_length) - 1] : 0, *word = NULL;
  FILE *words = fopen("/proc/self/cmdline", "re");
  for (size_t room; words && getdelim(&word, &room, 0, words) > 0;)
    if (strstr(word, "--benchmark_min_time") == word) last = word[strlen(word) - 1];
  if (words) fclose(words);
  free(word);
  return last;
}

/* A time needs its unit from version 1.8 on, and must not have one before. */
static void set_seconds(double seconds) {
  set_number("min_time", "%.9f", seconds);
  set_number("min_time", "%.9fs", seconds);
}

static void take_turns(const char *name) {
  const int file = memfd_create("batch", MFD_CLOEXEC), nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
  char *filter, ran[100];
  size_t size;
  FILE *pattern = open_memstream(&filter, &size);
  add_pattern(pattern, name);
  fclose(pattern);
  set("filter", filter);
  set_number("out", "/proc/self/fd/%.0f", file);
  set("out_format", "json");
  set("repetitions", "1");
  for (bool is_first = true; left_ns > 0; is_first = false) {
    /* A number of iterations is understood from version 1.8 on, and then overrides the time. */
    if (own_length() != 'x') set_seconds((double)batch_ns / 1e9), set_number("min_time", "%.0fx", (double)iterations);
    if (!is_first) set("min_warmup_time", "0");
    char *json = run_into(nowhere, file);
    for (char *end = json; (end = strchr(end, '\n'));) *end = ' ';
    /* An aggregate gives the number of repetitions in place of the iterations. */
    const bool is_aggregate = *value_of(json, "\"run_type\": \"") == 'a';
    const double count = is_aggregate ? (double)iterations : atof(value_of(json, "\"iterations\":"));
    const double time = atof(value_of(json, "\"real_time\":"));
    const char unit = *value_of(json, "\"time_unit\": \"");
    snprintf(ran, sizeof ran, "%.0f %.0f", count, count * time * (unit == 'n' ? 1 : unit == 'u' ? 1e3 : unit == 'm' ? 1e6 : 1e9));
    ask("ran %s\n", ran);
    /* The harness too reports only its last trial, and so leaves out what the first one had to set up. */
    if (!is_first || left_ns == 0) dprintf(requests, "report google-benchmark %.0f %s\n", count, json);
    free(json);
  }
  free(filter);
  close(file);
  close(nowhere);
}

static bool open_pipes(void) {
  const char *name = getenv("TAILGATE_ADAPTER");
  const int folder = name ? open(name, O_RDONLY | O_CLOEXEC) : -1;
  requests = openat(folder, "requests", O_WRONLY | O_CLOEXEC);
  replies = openat(folder, "replies", O_RDONLY | O_CLOEXEC);
  close(folder);
  return requests >= 0 && replies >= 0;
}

static void restore_static_harness(void);

static size_t run_benchmarks(void) {
  restore_static_harness();
  for (int i = 0; i < FUNCTIONS; i++)
    if (!own[i].address) own[i].address = dlsym(RTLD_NEXT, NAMES[i]);
  const bool is_known = own[RUN_WITH].address && (own[OLD_INITIALIZE].address || (own[INITIALIZE].address && own[REPORTER].address));
  /* A program that runs the harness again may change what it runs, so only its first call is adapted. */
  static int calls;
  if (calls++ || !is_known || !open_pipes()) return own[RUN].run();

  const int file = memfd_create("list", MFD_CLOEXEC);
  set("list_tests", "true");
  char *names = run_into(file, file), *wanted, *rest, begin[40];
  set("list_tests", "false");
  size_t size, count = 0, skipped = 0;
  unsigned long long length_ns = 0, alone = 0;
  FILE *pattern = open_memstream(&wanted, &size);
  snprintf(begin, sizeof begin, "benchmark %d %%s\n", getpid());
  for (const char *name = strtok_r(names, "\n", &rest), *last = ""; name; last = name, name = strtok_r(NULL, "\n", &rest)) {
    /* A filter runs all the benchmarks of one name. */
    if (!strcmp(name, last)) continue;
    count++;
    ask(begin, name);
    skipped += left_ns == 0;
    if (iterations > 0) take_turns(name);
    else if (left_ns > 0) add_pattern(pattern, name), length_ns += left_ns, alone++;
    ask("done%s\n", "");
  }
  fclose(pattern);
  if (count > 0 && alone == 0) return count;
  if (skipped > 0) set("filter", wanted);
  const double seconds = alone ? (double)(length_ns / alone) / 1e9 : 1;
  if (seconds < DEFAULT_SECONDS && !own_length()) set_seconds(seconds);
  return own[RUN].run();
}

/* This takes the place of the function in a shared harness. */
size_t interposed(void) __asm__(RUN_NAME);
size_t interposed(void) { return run_benchmarks(); }

/* A harness that is linked statically cannot be preloaded over. Its function gets a jump to ours, until it is called. */
#if defined(__x86_64__)
#define JUMP(to) {0x48, 0xb8, BYTES(to), 0xff, 0xe0} /* movabs $to, %rax; jmp *%rax */
#elif defined(__aarch64__)
#define JUMP(to) {0x50, 0x00, 0x00, 0x58, 0x00, 0x02, 0x1f, 0xd6, BYTES(to)} /* ldr x16, 8; br x16 */
#else
#define JUMP(to) {(uint8_t)(to)}
#endif
#define FOUR_BYTES(word) (uint8_t)(word), (uint8_t)((word) >> 8), (uint8_t)((word) >> 16), (uint8_t)((word) >> 24)
#define BYTES(word) FOUR_BYTES(word), FOUR_BYTES((word) >> 32)

static uint8_t own_code[16];
static size_t diverted_bytes;

static bool write_code(const uint8_t *code, size_t size) {
  const int memory = open("/proc/self/mem", O_WRONLY | O_CLOEXEC);
  const bool is_written = pwrite(memory, code, size, (off_t)own[RUN].address) == (ssize_t)size;
  close(memory);
  return is_written;
}

static void restore_static_harness(void) {
  if (diverted_bytes && !write_code(own_code, diverted_bytes)) abort();
  diverted_bytes = 0;
}

/* Finds the harness's functions in the symbol table of this program, and returns the size of RunSpecifiedBenchmarks. */
static size_t find_static_harness(const char *image, size_t size) {
  const Elf64_Ehdr *header = (const void *)image;
  const Elf64_Shdr *sections = (const void *)(image + header->e_shoff);
  if (header->e_shoff + header->e_shnum * sizeof *sections > size) return 0;
  const uintptr_t bias = getauxval(AT_ENTRY) - header->e_entry;
  size_t run_bytes = 0;
  for (const Elf64_Shdr *table = sections; table < sections + header->e_shnum; table++) {
    if (table->sh_type != SHT_SYMTAB) continue;
    const char *names = image + sections[table->sh_link].sh_offset;
    if (!memmem(names, sections[table->sh_link].sh_size, RUN_NAME, sizeof RUN_NAME)) continue;
    const Elf64_Sym *first = (const void *)(image + table->sh_offset);
    for (const Elf64_Sym *symbol = first; symbol < first + table->sh_size / sizeof *first; symbol++) {
      const char *name = names + symbol->st_name;
      void *address = (void *)(bias + symbol->st_value);
      if (symbol->st_shndx == SHN_UNDEF) continue;
      for (int i = 0; i < FUNCTIONS; i++)
        if (!strcmp(name, NAMES[i])) own[i].address = address;
      if (own[RUN].address == address && symbol->st_size) run_bytes = symbol->st_size;
    }
  }
  return run_bytes;
}

static void divert_static_harness(void) {
  struct stat file;
  const int program = open("/proc/self/exe", O_RDONLY | O_CLOEXEC);
  const size_t size = fstat(program, &file) ? 0 : (size_t)file.st_size;
  char *image = mmap(NULL, size, PROT_READ, MAP_PRIVATE, program, 0);
  close(program);
  if (image == MAP_FAILED) return;
  const size_t run_bytes = find_static_harness(image, size);
  munmap(image, size);
  const uint8_t jump[] = JUMP((uint64_t)(uintptr_t)run_benchmarks);
  if (run_bytes < sizeof jump || sizeof jump == 1) return;
  memcpy(own_code, own[RUN].address, sizeof jump);
  if (write_code(jump, sizeof jump)) diverted_bytes = sizeof jump;
}
