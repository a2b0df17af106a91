/* Asks the tracer to count the calling thread's system calls. */

/* Sends the request, and returns the tracer's reply. */
static int tg_ask_tracer(int fd, const char *name) {
  const struct sockaddr_un address = tg_tracer_address(name);
  struct ucred tracer;
  if (connect(fd, (const struct sockaddr *)&address, sizeof address) ||
      getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &tracer, &(socklen_t){sizeof tracer}))
    return ECONNREFUSED;
  /* Under Yama, only an ancestor may trace a process unless the process names another. */
  prctl(PR_SET_PTRACER, tracer.pid);
  const struct tg_trace_request request = {(uint64_t)syscall(SYS_gettid), (uintptr_t)&tg_thread_syscalls};
  int error = ECONNREFUSED;
  if (send(fd, &request, sizeof request, MSG_NOSIGNAL) == sizeof request)
    while (recv(fd, &error, sizeof error, 0) < 0 && errno == EINTR) continue;
  return error;
}

/* Lets a counter group read the calling thread's count of system calls. Returns 0 or an errno value, which
 * src/counters/tester.ts explains. */
static int tg_watch_syscalls(struct tg_group *group, const struct tg_buffer *buffer) {
  struct tg_syscalls *syscalls = group->syscalls = &tg_thread_syscalls;
  const char *name = secure_getenv("TAILGATE_TRACER");
  const int fd = name ? socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0) : -1;
  if (fd < 0) return ECONNREFUSED;
  syscalls->open = &buffer->open;
  syscalls->is_wanted = true;
  const int error = tg_ask_tracer(fd, name);

  /* Closing the socket is a call that must be counted, so that a tracer which sees nothing never gives a count of 0. */
  const uint64_t before = syscalls->count;
  const int32_t own = syscalls->own;
  syscalls->own = 0;
  close(fd);
  syscalls->own = own;
  return error ? error : syscalls->count > before ? 0 : ENODATA;
}
