/* Counts the system calls of each thread that asks for it, with ptrace. It runs only beside the runs that count them.
 *
 *   tracer NAME [LOG]
 *
 * It listens on the abstract socket NAME, says "ready", and goes on until it is killed. If LOG is given, each call inside
 * a transaction is appended to it, as a struct call and what follows that. src/collect/syscalls.ts reads the log.
 *
 * SPDX-License-Identifier: Apache-2.0 */
#define _GNU_SOURCE
#include <elf.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "../src/syscalls.h"
#define TG_LEAN
#include "../src/ticks.c"

enum { THREAD_STACK_BYTES = 1 << 19 };
enum { FAILED = 125, STACK_BYTES = 32768, MOST_LOGGED = 200000, MOST_STACKS = 4096, MOST_RANGES = 256 };
/* The kernel's numbers are those of <linux/ptrace.h>, which an older C library lacks some of. */
enum { DETACH = 17, TO_NEXT_CALL = 24, GET_REGISTERS = 0x4204, SEIZE = 0x4206, INTERRUPT = 0x4207, LISTEN = 0x4208, GET_CALL = 0x420e };
enum { MARK_CALLS = 1, REPORT_EXEC = 1 << 4, KILL_ON_EXIT = 1 << 20 };
enum { EVENT_EXEC = 4, EVENT_STOP = 128, CALL_STOP = SIGTRAP | 0x80, ENTRY = 1 };
/* The indexes of the registers in struct user_regs_struct. x86-64 has no link register, so it gets an unused index. */
#if defined(__x86_64__)
enum { FP = 4, PC = 16, SP = 19, LINK = 33, REGISTERS = 34 };
#else
enum { FP = 29, LINK = 30, SP = 31, PC = 32, REGISTERS = 34 };
#endif

/* The start of the kernel's struct ptrace_syscall_info. */
struct call_info {
  uint8_t kind;
  uint64_t pc, sp, number;
};

/* One call in the log. The first with each `stack_id` is followed by a copy of the stack, and by the text of the
 * process's mappings. */
struct call {
  uint64_t ticks, thread, number, pc, sp, fp, link, stack_id, stack_bytes, maps_bytes;
};

struct tracee {
  pid_t thread;
  int memory;
  off_t state; /* the address of its struct tg_syscalls */
  cpu_set_t cpus;   /* its own CPUs, while it is pinned */
  unsigned serial;
  bool is_pinned;
  /* The ranges of addresses that hold code, and the ids of the stacks that have been logged. */
  uint64_t code[MOST_RANGES][2], stack_ids[MOST_STACKS];
  int ranges, stacks;
};

static int log_fd = -1;

static long trace(int request, pid_t thread, uintptr_t address, uintptr_t data) {
  return syscall(SYS_ptrace, request, thread, address, data);
}

/* Pins a thread and its tracer to one of the thread's CPUs, on which each wakes the other five times as fast. The threads
 * take the CPUs in turn, so that they still run at once. */
static void pin(struct tracee *tracee) {
  if (tracee->is_pinned || sched_getaffinity(tracee->thread, sizeof tracee->cpus, &tracee->cpus)) return;
  size_t cpu = 0;
  for (unsigned left = tracee->serial % (unsigned)CPU_COUNT(&tracee->cpus); !CPU_ISSET(cpu, &tracee->cpus) || left-- > 0;) cpu++;
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(cpu, &one);
  sched_setaffinity(0, sizeof one, &one);
  tracee->is_pinned = !sched_setaffinity(tracee->thread, sizeof one, &one);
}

static void unpin(struct tracee *tracee) {
  if (tracee->is_pinned) sched_setaffinity(tracee->thread, sizeof tracee->cpus, &tracee->cpus);
  tracee->is_pinned = false;
}

/* Says whether a call reads, sets or hands down the thread's CPUs. The program must find its own there. */
static bool uses_cpus(uint64_t number) {
  enum { CLONE3 = 435 };
#ifdef SYS_fork
  if (number == SYS_fork || number == SYS_vfork) return true;
#endif
  return number == SYS_clone || number == CLONE3 || number == SYS_execve || number == SYS_execveat ||
         number == SYS_sched_getaffinity || number == SYS_sched_setaffinity;
}

/* Notes where the process has code. Returns the size of the text of its mappings, and sets `text` to it. */
static size_t read_maps(struct tracee *tracee, char **text) {
  char path[40], rights[5];
  snprintf(path, sizeof path, "/proc/%d/maps", tracee->thread);
  FILE *maps = fopen(path, "re");
  const ssize_t size = maps ? getdelim(text, &(size_t){0}, 0, maps) : 0;
  if (maps) fclose(maps);
  tracee->ranges = 0;
  for (const char *line = size > 0 ? *text : NULL; line && tracee->ranges < MOST_RANGES; line = strchr(line + 1, '\n')) {
    uint64_t *range = tracee->code[tracee->ranges];
    tracee->ranges += sscanf(line, "%" SCNx64 "-%" SCNx64 " %4s", &range[0], &range[1], rights) == 3 && rights[2] == 'x';
  }
  return size < 0 ? 0 : (size_t)size;
}

/* Returns a hash of the words that point into code. The return addresses are among them, so it tells call stacks apart. */
static uint64_t hash_code_pointers(const struct tracee *tracee, const uint64_t *words, size_t count, uint64_t hash) {
  for (const uint64_t *word = words; word < words + count; word++) {
    /* arm64 may sign a return address in its top bits. */
    const uint64_t address = *word << 16 >> 16;
    for (int i = 0; i < tracee->ranges && address >= tracee->code[i][0]; i++)
      if (address < tracee->code[i][1]) hash = (hash ^ address ^ hash >> 29) * UINT64_C(0x9e3779b97f4a7c15);
  }
  return hash;
}

static void log_call(struct tracee *tracee, uint64_t number) {
  static uint64_t logged;
  if (__atomic_fetch_add(&logged, 1, __ATOMIC_RELAXED) >= MOST_LOGGED) return;
  uint64_t registers[REGISTERS] = {0}, stack[STACK_BYTES / 8];
  trace(GET_REGISTERS, tracee->thread, NT_PRSTATUS, (uintptr_t)&(struct iovec){registers, sizeof registers});
  const ssize_t got = pread(tracee->memory, stack, sizeof stack, (off_t)registers[SP]);
  const size_t stack_bytes = got < 0 ? 0 : (size_t)got;
  const uint64_t seed = (registers[PC] * 31 + registers[LINK]) * 31 + registers[SP];
  /* The id has few enough bits for a JavaScript number. */
  struct call call = {tg_ticks(), (uint64_t)tracee->thread, number, registers[PC], registers[SP], registers[FP], registers[LINK],
                      hash_code_pointers(tracee, stack, stack_bytes / 8, seed * UINT64_C(0x9e3779b97f4a7c15)) >> 12, 0, 0};
  int known = 0;
  while (known < tracee->stacks && tracee->stack_ids[known] != call.stack_id) known++;
  if (known == MOST_STACKS) return;
  char *maps = NULL;
  if (known == tracee->stacks) {
    tracee->stack_ids[tracee->stacks++] = call.stack_id;
    call.stack_bytes = stack_bytes;
    call.maps_bytes = read_maps(tracee, &maps);
  }
  (void)!writev(log_fd, (struct iovec[]){{&call, sizeof call}, {stack, call.stack_bytes}, {maps, call.maps_bytes}}, 3);
  free(maps);
}

/* Counts the call at which a thread has stopped, if it is entering one. Returns false once the thread wants no more. */
static bool count_call(struct tracee *tracee) {
  struct call_info info = {0};
  struct tg_syscalls state;
  const bool enters = trace(GET_CALL, tracee->thread, sizeof info, (uintptr_t)&info) >= 0 && info.kind == ENTRY;
  if (enters && uses_cpus(info.number)) unpin(tracee);
  else pin(tracee);
  if (!enters) return true;
  if (pread(tracee->memory, &state, sizeof state, tracee->state) != sizeof state || !state.is_wanted) return false;
  if (state.own > 0) return true;
  (void)!pwrite(tracee->memory, &(uint64_t){state.count + 1}, sizeof state.count, tracee->state);
  uint64_t open = 0;
  if (log_fd >= 0 && pread(tracee->memory, &open, sizeof open, (off_t)(uintptr_t)state.open) > 0 && open) log_call(tracee, info.number);
  return true;
}

/* Follows a thread until it ends, runs another program, or wants no more. It passes signals and stops on unchanged. */
static void follow(struct tracee *tracee) {
  int status;
  for (pid_t stopped; (stopped = waitpid(-1, &status, __WALL | __WNOTHREAD)) > 0 && WIFSTOPPED(status);) {
    const int event = status >> 16, number = WSTOPSIG(status);
    if (event == EVENT_EXEC || (number == CALL_STOP && !count_call(tracee))) {
      unpin(tracee);
      if (!trace(DETACH, stopped, 0, 0)) return;
    } else if (event == EVENT_STOP && number != SIGTRAP) {
      trace(LISTEN, stopped, 0, 0);
    } else {
      trace(TO_NEXT_CALL, stopped, 0, event || number == CALL_STOP ? 0 : (uintptr_t)number);
    }
  }
}

/* Starts to trace the thread that a connection names. Returns 0 or an errno value. */
static int attach(int connection, struct tracee *tracee) {
  struct tg_trace_request request;
  struct ucred peer;
  if (recv(connection, &request, sizeof request, 0) != sizeof request ||
      getsockopt(connection, SOL_SOCKET, SO_PEERCRED, &peer, &(socklen_t){sizeof peer}))
    return ECONNREFUSED;
  /* This path exists only if the thread belongs to the process that asks, so no other can be named. */
  char path[64];
  snprintf(path, sizeof path, "/proc/%d/task/%d/mem", peer.pid, (pid_t)request.thread);
  tracee->thread = (pid_t)request.thread;
  tracee->memory = open(path, O_RDWR | O_CLOEXEC);
  tracee->state = (off_t)request.address;
  /* If the tracer dies, so does the program, which would otherwise go on with a count that stands still. */
  if (tracee->memory < 0 || trace(SEIZE, tracee->thread, 0, MARK_CALLS | REPORT_EXEC | KILL_ON_EXIT)) return errno;
  trace(INTERRUPT, tracee->thread, 0, 0);
  return 0;
}

static void *serve(void *given) {
  const int connection = (int)(intptr_t)given;
  static unsigned tracees;
  struct tracee tracee = {.memory = -1, .serial = __atomic_fetch_add(&tracees, 1, __ATOMIC_RELAXED)};
  const int error = attach(connection, &tracee);
  send(connection, &error, sizeof error, MSG_NOSIGNAL);
  close(connection);
  if (!error) follow(&tracee);
  close(tracee.memory);
  return NULL;
}

int main(int size, char **words) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (size < 2 || (size > 2 && (log_fd = open(words[2], O_WRONLY | O_APPEND | O_CLOEXEC)) < 0)) return FAILED;
  const struct sockaddr_un address = tg_tracer_address(words[1]);
  const int listener = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
  if (bind(listener, (const struct sockaddr *)&address, sizeof address) || listen(listener, SOMAXCONN)) return FAILED;
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, THREAD_STACK_BYTES);
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  dprintf(STDOUT_FILENO, "ready\n");
  for (int connection; (connection = accept(listener, NULL, NULL)) >= 0;) {
    pthread_t thread;
    if (pthread_create(&thread, &attributes, serve, (void *)(intptr_t)connection)) close(connection);
  }
  return FAILED;
}
