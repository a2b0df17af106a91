/* The state that the runtime shares with ../explain/allocations.c, the preloaded library that counts allocations. */

struct tg_allocations {
  volatile uint64_t totals[2];   /* this thread's number of allocations, and their bytes */
  const volatile uint64_t *open; /* points to a value that is not 0 while the thread is in a transaction or scope */
  volatile int32_t uncounted;    /* above 0 while the thread allocates for Tailgate itself */
  bool *is_bypassed;             /* points to true if the process has an allocator that the library does not see */
};
