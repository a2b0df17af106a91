/* The state that the runtime shares with ../explain/tracer.c, the program that counts system calls. */

/* One thread's state, which lies in the traced program's memory. */
struct tg_syscalls {
  volatile uint64_t count; /* the thread's system calls so far; only the tracer writes it */
  volatile int32_t own;    /* above 0 while the thread works for Tailgate itself */
  volatile int32_t is_wanted;
  const volatile uint64_t *open; /* points to a value that is not 0 while the thread is in a transaction or scope */
};

/* What a thread sends to the tracer's socket. The reply is an int, which is 0 or an errno value. */
struct tg_trace_request {
  uint64_t thread, address;
};

/* Returns the abstract socket address with this name. */
static inline struct sockaddr_un tg_tracer_address(const char *name) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  snprintf(address.sun_path + 1, sizeof address.sun_path - 1, "%s", name);
  return address;
}
