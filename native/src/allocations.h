/* What the runtime shares with ../explain/allocations.c, the library that is preloaded into a run that counts allocations. */

struct tg_allocations {
  volatile uint64_t totals[2];   /* of this thread: calls, and bytes */
  const volatile uint64_t *open; /* what it points to is not 0 while the thread is in a transaction or a scope */
  volatile int32_t uncounted;    /* it is above 0 while the thread allocates for Tailgate itself */
  bool *is_bypassed;             /* of the whole process: it has an allocator that the library does not see */
};
