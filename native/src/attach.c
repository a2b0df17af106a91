/* Lets Tailgate record a process that it did not start. src/collect/live.ts is the other end.
 *
 * A background thread, the agent, listens on an abstract Unix socket. Tailgate sends a line with the recording's
 * folder, and the agent answers "attached". When Tailgate closes its end, or dies, the probes become NOPs again and
 * the agent answers "detached". Any other answer is an error message. */

enum { TG_SPARE_RINGS = 2, TG_MOST_FIRST_RINGS = 32, TG_TOP_UP_MS = 5, TG_REQUEST_MS = 5000 };

static struct {
  int listener, client;
  ino_t listener_inode;
  unsigned attachments;
  pthread_cond_t attached;
  cpu_set_t cpus; /* the CPUs that the process could use when it started */
} tg_agent = {.listener = -1, .client = -1, .attached = PTHREAD_COND_INITIALIZER};

/* Returns the inode of a socket, or 0 if the descriptor is not a socket. */
static ino_t tg_inode_of(int socket) {
  struct stat file;
  return !fstat(socket, &file) && S_ISSOCK(file.st_mode) ? file.st_ino : 0;
}

/* Returns whether the agent's socket is still open. It compares inodes, because the program may have closed every
 * descriptor and then reused the number for a socket of its own. */
static bool tg_has_listener(void) { return tg_agent.listener >= 0 && tg_inode_of(tg_agent.listener) == tg_agent.listener_inode; }

/* Writes the count of dropped transactions to the journal, where it outlives the process. Call with tg_lock held. */
static void tg_journal_drops(void) {
  uint64_t count = __atomic_exchange_n(&tg_live.dropped, 0, __ATOMIC_RELAXED);
  if (!count) return;
  tg_journal_print("{\"type\":\"dropped\",\"count\":%" PRIu64 "}\n", count);
  tg_journal_flush(tg_settings.folder);
}

static void tg_answer(int client, const char *text) {
  char line[sizeof tg_live.error + 1];
  int length = snprintf(line, sizeof line, "%.511s\n", text);
  (void)!send(client, line, (size_t)length, MSG_NOSIGNAL | MSG_DONTWAIT);
}

static bool tg_is_same_user(int client) {
  struct ucred peer;
  socklen_t size = sizeof peer;
  return !getsockopt(client, SOL_SOCKET, SO_PEERCRED, &peer, &size) && peer.uid == geteuid();
}

static bool tg_read_line(int client, char *line, size_t size) {
  for (size_t length = 0; length < size; length++) {
    if (poll(&(struct pollfd){client, POLLIN, 0}, 1, TG_REQUEST_MS) != 1 || read(client, line + length, 1) != 1) break;
    if (line[length] != '\n') continue;
    line[length] = 0;
    return true;
  }
  return false;
}

/* Makes rings until `wanted` of them are free. Call with tg_lock held. */
static void tg_keep_rings_ready(unsigned wanted) {
  for (struct tg_ring *ring = tg_free_rings; ring && wanted; ring = ring->next_free) wanted--;
  while (wanted-- && !tg_live.error[0]) tg_add_ring();
}

static bool tg_attach(const char *folder) {
  struct stat tasks;
  /* /proc/self/task has two links, plus one for each thread. The agent's own thread needs no ring. */
  uint64_t threads = stat("/proc/self/task", &tasks) || tasks.st_nlink < 4 ? 1 : tasks.st_nlink - 3;

  tg_acquire();
  tg_live.error[0] = 0;
  TG_STORE(tg_live.dropped, 0);
  tg_start_recording(folder);
  tg_keep_rings_ready((unsigned)tg_min(threads, TG_MOST_FIRST_RINGS) + TG_SPARE_RINGS);
  for (struct tg_module *module = tg_modules; module && !tg_live.error[0]; module = module->next) tg_switch_on(module);
  const bool attached = !tg_live.error[0];
  tg_release();
  /* This flag is set last, so that no transaction is recorded with only some of its probes on. */
  TG_STORE(tg_live.is_attached, attached);
  return attached;
}

static void tg_release_waiters(void) {
  tg_acquire();
  tg_agent.attachments++;
  tg_release();
  pthread_cond_broadcast(&tg_agent.attached);
}

static void tg_detach(void) {
  TG_STORE(tg_live.is_attached, false);
  tg_acquire();
  tg_journal_drops();
  tg_is_recording = false;
  for (struct tg_ring *ring = tg_rings, *next; ring; ring = next) {
    next = ring->next; /* read this first, because a thread may free its ring once the ring is retired */
    tg_retire_ring(ring);
  }
  for (struct tg_ring *ring = tg_free_rings, *next; ring; ring = next) {
    next = ring->next_free;
    tg_free_ring(ring);
  }
  tg_forget_all_rings();
  tg_switch_all_off();
  tg_release();
}

/* Makes rings for new threads and refuses other clients, until `client` closes its end of the connection. */
static void tg_stay_attached(int client) {
  for (struct pollfd ends[2] = {{client, POLLIN, 0}, {tg_agent.listener, POLLIN, 0}}; !ends[0].revents;) {
    if (!tg_has_listener()) ends[1].fd = -1;
    poll(ends, 2, TG_TOP_UP_MS);
    int other = ends[1].revents ? accept4(tg_agent.listener, NULL, NULL, SOCK_CLOEXEC) : -1;
    if (other >= 0) {
      /* Read the request first. Closing with it unread would reset the connection and lose the answer. */
      char request[PATH_MAX];
      if (tg_is_same_user(other) && tg_read_line(other, request, sizeof request))
        tg_answer(other, "another Tailgate is attached to it");
      close(other);
    }
    tg_acquire();
    tg_keep_rings_ready(TG_SPARE_RINGS);
    tg_journal_drops();
    tg_release();
  }
}

static void tg_serve(int client) {
  char text[PATH_MAX];
  if (!tg_is_same_user(client)) {
    tg_answer(client, "it belongs to another user");
    return;
  }
  if (!tg_read_line(client, text, sizeof text)) return;
  if (tg_attach(text)) {
    tg_answer(client, "attached");
    tg_release_waiters();
    tg_stay_attached(client);
  }
  tg_detach();
  tg_answer(client, tg_live.error[0] ? tg_live.error : "detached");
}

static void *tg_run_agent(void *unused) {
  prctl(PR_SET_NAME, "tailgate");
  while (tg_has_listener()) {
    int client = accept4(tg_agent.listener, NULL, NULL, SOCK_CLOEXEC);
    if (client < 0) {
      sleep(1); /* the process may be out of descriptors */
      continue;
    }
    TG_STORE(tg_agent.client, client);
    tg_serve(client);
    TG_STORE(tg_agent.client, -1);
    close(client);
  }
  return unused;
}

/* Starts the agent thread. The caller may be a latency-critical thread, so the agent must not inherit its CPU or its
 * priority, or receive the program's signals. */
static int tg_spawn_agent(void) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  const int policy = sched_getscheduler(0);
  if (policy == SCHED_FIFO || policy == SCHED_RR) pthread_attr_setinheritsched(&attributes, PTHREAD_EXPLICIT_SCHED);
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  pthread_t thread;
  const int error = pthread_create(&thread, &attributes, tg_run_agent, NULL);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  pthread_attr_destroy(&attributes);
  if (error) return error;

  cpu_set_t own, others;
  if (!sched_getaffinity(0, sizeof own, &own)) {
    CPU_AND(&own, &own, &tg_agent.cpus);
    CPU_XOR(&others, &own, &tg_agent.cpus);
    if (CPU_COUNT(&others)) pthread_setaffinity_np(thread, sizeof others, &others);
  }
  return pthread_detach(thread);
}

/* Opens the socket and starts the agent. Returns 0 or an errno value. Call with tg_lock held. */
static int tg_start_agent(void) {
  /* The name fills the whole address, because versions of Node disagree on how to pad a shorter one. */
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  int length = snprintf(address.sun_path + 1, sizeof address.sun_path - 1, "tailgate-attach-%d", (int)getpid());
  memset(address.sun_path + 1 + length, '-', sizeof address.sun_path - 1 - (size_t)length);
  int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  int error = fd < 0 || bind(fd, (struct sockaddr *)&address, sizeof address) || listen(fd, 4) ? errno : 0;
  if (!error) {
    tg_agent.listener = fd;
    tg_agent.listener_inode = tg_inode_of(fd);
    tg_live.is_live = true;
    tg_prepare_process();
    error = tg_spawn_agent();
    if (!error) return 0;
  }
  if (fd >= 0) close(fd);
  tg_agent.listener = -1;
  return error;
}

static int tg_allow_attach(int waits) {
  tg_stay_loaded();
  tg_acquire();
  const bool started_by_tailgate = tg_is_recording && !tg_live.is_live;
  const int error = started_by_tailgate || tg_agent.listener >= 0 ? 0 : tg_start_agent();
  while (waits && !started_by_tailgate && !error && !tg_agent.attachments) pthread_cond_wait(&tg_agent.attached, &tg_lock);
  tg_release();
  return error;
}

/* Resets the attachment in a forked child, which has no agent thread. The child may allow attaching for itself. */
static void tg_end_attachment_in_child(void) {
  if (tg_has_listener()) close(tg_agent.listener);
  if (tg_agent.client >= 0) close(tg_agent.client);
  tg_agent.listener = tg_agent.client = -1;
  tg_agent.attachments = 0;
  if (tg_is_recording) tg_switch_all_off();
  tg_is_recording = tg_live.is_attached = false;
}
