/* Runs one command, and answers for every process that descends from it. The launcher is a subreaper, so an orphan
 * becomes its child, whatever group or session the orphan has made. */

enum { HOLD_MS = 100, GRACE_MS = 500, ENDING_MS = 5000, MOST_PROCESSES = 1 << 17 };

static long long now_ms(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

/* Returns a process's parent, or 0 if it has ended. */
static pid_t parent_of(const char *process) {
  char text[300];
  snprintf(text, sizeof text, "/proc/%s/stat", process);
  const int file = open(text, O_RDONLY | O_CLOEXEC);
  const ssize_t size = read(file, text, sizeof text - 1);
  close(file);
  text[size < 0 ? 0 : size] = 0;
  /* The name is in parentheses, and is followed by a space, a letter and the parent. */
  const char *name_end = strrchr(text, ')');
  return name_end ? atoi(name_end + 3) : 0;
}

/* Signals each descendant once, and returns how many took the signal. All are listed first, because a process whose
 * parent ends gets another. */
static int signal_descendants(int number) {
  static struct process {
    pid_t id, parent;
  } all[MOST_PROCESSES];
  int count = 1, found = 1, signalled = 0;
  all[0].id = getpid();
  DIR *folder = opendir("/proc");
  if (!folder) return 0;
  for (struct dirent *entry; count < MOST_PROCESSES && (entry = readdir(folder));)
    if (atoi(entry->d_name) > 0) all[count++] = (struct process){atoi(entry->d_name), parent_of(entry->d_name)};
  closedir(folder);
  /* The descendants are moved to the front, each after its parent. */
  for (int parent = 0; parent < found; parent++)
    for (int other = found; other < count; other++) {
      const struct process child = all[other];
      if (child.parent != all[parent].id) continue;
      all[other] = all[found];
      all[found++] = child;
    }
  for (int at = 1; at < found; at++) signalled += !kill(all[at].id, number);
  return signalled;
}

/* Reaps the children that have ended, and returns whether any are left. */
static bool has_children(void) {
  pid_t ended;
  while ((ended = waitpid(-1, NULL, WNOHANG)) > 0) continue;
  return ended == 0;
}

/* Kills every descendant, and waits for them to end. Another user's process, as under sudo, cannot be killed. */
static void end_descendants(void) {
  for (const long long end = now_ms() + ENDING_MS; has_children() && signal_descendants(SIGKILL) && now_ms() < end;)
    nanosleep(&(struct timespec){0, 1000000}, NULL);
}

static void end_all(int number) {
  (void)number;
  end_descendants();
  _exit(128 + SIGKILL);
}

static void pass_on(int number) {
  const int error = errno;
  signal_descendants(number);
  errno = error;
}

/* Installs a handler that no other can interrupt. The handlers allocate, so the code that they interrupt must not. */
static void handle(int number, void (*handler)(int)) {
  struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART | SA_NOCLDSTOP};
  sigfillset(&action.sa_mask);
  sigaction(number, &action, NULL);
}

static long long microseconds(struct timeval time) { return time.tv_sec * 1000000LL + time.tv_usec; }

/* Copies what is ready on the command's outputs to ours, and closes those that have ended. */
static void relay(struct pollfd outputs[2]) {
  static char bytes[65536];
  for (int i = 0; i < 2; i++) {
    if (outputs[i].fd < 0 || !outputs[i].revents) continue;
    ssize_t got = read(outputs[i].fd, bytes, sizeof bytes);
    if (got <= 0) outputs[i].fd = -1;
    for (ssize_t done = 0, n; done < got; done += n)
      if ((n = write(1 + i, bytes + done, (size_t)(got - done))) < 0) end_all(0);
  }
}

/* Returns the monotonic time, minus the time for which the side has been stopped if it takes turns. */
static long long own_time_ns(const struct seat *seat) {
  struct timespec now;
  uint64_t stopped_ns;
  do {
    stopped_ns = seat ? LOAD(seat->stopped_ns) : 0;
    clock_gettime(CLOCK_MONOTONIC, &now);
  } while (seat && stopped_ns != LOAD(seat->stopped_ns));
  return now.tv_sec * 1000000000LL + now.tv_nsec - (long long)stopped_ns;
}

/* Registers this launcher with the conductor. A run then waits for its first turn, but a service starts at once. */
static void take_seat(struct seat *seat, int role) {
  STORE(seat->launchers[role], getpid());
  if (role != ROLE_RUN) return;
  STORE(seat->state, SEAT_READY);
  while (LOAD(seat->state) == SEAT_READY) nanosleep(&(struct timespec){0, 100000}, NULL);
}

/* Sends SIGINT to the command. A side that takes turns gets it while it runs, because in a stopped process any thread may
 * take a signal, and the main one would sleep on. */
static void interrupt(struct seat *seat) {
  const struct timespec moment = {0, 200000};
  if (seat) STORE(seat->hold, HOLD_WANTED);
  for (const long long end = now_ms() + HOLD_MS; seat && LOAD(seat->hold) == HOLD_WANTED && now_ms() < end;) nanosleep(&moment, NULL);
  raise(SIGINT);
  nanosleep(&moment, NULL);
  if (seat) STORE(seat->hold, HOLD_NONE);
}

/* Tells Tailgate that the command has succeeded, and stays for as long as the processes that it left. Their output is
 * read and dropped, so that they can go on writing. */
static void stay(struct pollfd outputs[2], const sigset_t *none) {
  const int nowhere = open("/dev/null", O_WRONLY);
  dup2(nowhere, 1);
  dup2(nowhere, 2);
  (void)!write(REPORT_FD, "stays", 5);
  while (has_children())
    if (ppoll(outputs, 2, NULL, none) > 0) relay(outputs);
}

struct job {
  const char *cpus;
  char **command;
  struct seat *seat; /* NULL unless the command takes turns */
  int role;
  long long interrupt_ns; /* how long the command runs before it gets SIGINT, or 0 for no limit */
  bool keeps; /* whether the processes that the command leaves may go on until Tailgate ends them */
};

/* Runs the command, reports its time and memory, and returns its exit code. */
static int run(struct job job) {
  struct seat *seat = job.seat;
  handle(SIGHUP, end_all);
  prctl(PR_SET_PDEATHSIG, SIGHUP);
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  /* Tailgate may have died before this process began, and then no signal will come. */
  struct pollfd tailgate = {REPORT_FD, 0, 0};
  if (poll(&tailgate, 1, 0) > 0 && tailgate.revents & POLLHUP) return FAILED;
  fcntl(REPORT_FD, F_SETFD, FD_CLOEXEC);

  /* Node gives its children sockets for output, which `> /dev/stderr` cannot open. So the command gets pipes. */
  int out[2], err[2], start[2];
  if (pipe2(out, O_CLOEXEC) || pipe2(err, O_CLOEXEC) || pipe2(start, O_CLOEXEC)) return fail("pipe", FAILED);
  if (seat) take_seat(seat, job.role);
  sigset_t all, none, only_child;
  sigfillset(&all);
  sigemptyset(&none);
  sigemptyset(&only_child);
  sigaddset(&only_child, SIGCHLD);
  sigprocmask(SIG_SETMASK, &all, NULL);
  const long long started_ns = own_time_ns(seat);
  const pid_t child = fork();
  if (child < 0) return fail("fork", FAILED);
  if (child == 0) {
    close(start[1]);
    if (read(start[0], &(char){0}, 1) != 1) _exit(FAILED);
    sigprocmask(SIG_SETMASK, &none, NULL);
    dup2(out[1], 1);
    dup2(err[1], 2);
    if (set_cpus(0, job.cpus)) _exit(fail("cannot use those CPUs", FAILED));
    execvp(job.command[0], job.command);
    _exit(fail(job.command[0], NOT_FOUND));
  }
  /* The command has its own group, so that neither a stop nor a script's `kill 0` reaches the launcher. It starts only
   * once that group is sure to die with the launcher. */
  int guard[2];
  if (signal_on_exit(guard, child, SIGKILL) || setpgid(child, child) || write(start[1], "", 1) != 1)
    return fail("cannot make a process group", FAILED);
  close(out[1]);
  close(err[1]);
  /* Tailgate stops a service with one of these two signals. */
  handle(SIGTERM, pass_on);
  handle(SIGINT, pass_on);
  handle(SIGPIPE, end_all);
  handle(SIGCHLD, ignore);
  sigprocmask(SIG_SETMASK, &only_child, NULL);

  struct pollfd outputs[2] = {{out[0], POLLIN, 0}, {err[0], POLLIN, 0}};
  int status;
  struct rusage usage;
  bool was_interrupted = false;
  /* Any other child is an orphan that this process has adopted. */
  for (pid_t ended; (ended = wait4(-1, &status, WNOHANG, &usage)) != child;) {
    const bool is_timed = job.interrupt_ns && !was_interrupted;
    const long long left_ns = started_ns + job.interrupt_ns - own_time_ns(seat);
    const struct timespec left = {left_ns / 1000000000, left_ns % 1000000000};
    if (is_timed && left_ns <= 0) {
      was_interrupted = true;
      interrupt(seat);
    } else if (ended <= 0 && ppoll(outputs, 2, is_timed ? &left : NULL, &none) > 0) {
      relay(outputs);
    }
  }
  const long long wall_ns = own_time_ns(seat) - started_ns;
  if (seat) STORE(seat->launchers[job.role], 0);
  if (seat && job.role == ROLE_RUN) STORE(seat->state, SEAT_LEFT);
  /* Processes that the command left running get a moment to finish their output. */
  for (long long end = now_ms() + GRACE_MS; (outputs[0].fd >= 0 || outputs[1].fd >= 0) && now_ms() < end;)
    if (poll(outputs, 2, 50) > 0) relay(outputs);
  if (job.keeps && status == 0 && has_children()) stay(outputs, &none);

  sigprocmask(SIG_SETMASK, &all, NULL);
  end_descendants();
  dprintf(REPORT_FD, "{\"signal\":%d,\"cpuUs\":%lld,\"peakKib\":%ld,\"wallNs\":%lld,\"sleeps\":%ld,\"interrupted\":%d}",
          WIFSIGNALED(status) ? WTERMSIG(status) : 0, microseconds(usage.ru_utime) + microseconds(usage.ru_stime), usage.ru_maxrss,
          wall_ns, usage.ru_nvcsw, was_interrupted);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
