/* Finds the library that counts allocations, and checks that the program's allocators go through it. */

#pragma weak dlsym
/* C++'s operator new and operator delete, which a program may have replaced. */
extern void *tg_operator_new(size_t) __asm__("_Znwm") __attribute__((weak, visibility("default")));
extern void tg_operator_delete(void *) __asm__("_ZdlPv") __attribute__((weak, visibility("default")));

/* Returns the calling thread's totals, or NULL if the library is not loaded. */
static struct tg_allocations *tg_thread_allocations(void) {
  static void *symbol;
  if (!TG_LOAD(symbol) && dlsym && secure_getenv("TAILGATE_ALLOCATIONS")) TG_STORE(symbol, dlsym(RTLD_DEFAULT, "tailgate_allocations_v1"));
  struct tg_allocations *(*find)(void);
  memcpy(&find, &symbol, sizeof find);
  return find ? find() : NULL;
}

TG_EXPORT void tailgate_check_allocator_v1(void (*allocate_and_free)(void));
/* Sets `is_bypassed` unless the library sees the allocation that `allocate_and_free` makes. It must see each of several
 * calls, because a pool allocator may call malloc only the first time. */
void tailgate_check_allocator_v1(void (*allocate_and_free)(void)) {
  struct tg_allocations *allocations = tg_thread_allocations();
  for (int call = 0; allocations && call < 3; call++) {
    const uint64_t calls = allocations->totals[0], bytes = allocations->totals[1];
    allocate_and_free();
    if (allocations->totals[0] == calls) *allocations->is_bypassed = true;
    allocations->totals[0] = calls;
    allocations->totals[1] = bytes;
  }
}

TG_EXPORT void tailgate_uncount_v1(int32_t change);
/* Pauses or resumes counting allocations and system calls. The Rust crate passes 1 before it allocates for itself, and -1 afterwards. */
void tailgate_uncount_v1(int32_t change) {
  struct tg_allocations *allocations = tg_thread_allocations();
  if (allocations) allocations->uncounted += change;
  tg_thread_syscalls.own += change;
}

static void tg_try_malloc(void) {
  void *volatile memory = malloc(24);
  free(memory);
}

static void tg_try_new(void) { tg_operator_delete(tg_operator_new(24)); }

/* Checks the allocators that this copy's executable or library is linked with. The runtime is linked after the
 * program's own files, so the program's allocators have been constructed by now. */
__attribute__((constructor)) static void tg_check_allocators(void) {
  static bool has_checked;
  if (__atomic_exchange_n(&has_checked, true, __ATOMIC_RELAXED)) return;
  tailgate_check_allocator_v1(tg_try_malloc);
  if (tg_operator_new && tg_operator_delete) tailgate_check_allocator_v1(tg_try_new);
}

/* Lets a counter group read the calling thread's allocation totals. Returns 0 or an errno value, which
 * src/counters/tester.ts explains. */
static int tg_watch_allocations(struct tg_group *group, const struct tg_buffer *buffer) {
  struct tg_allocations *allocations = tg_thread_allocations();
  if (!allocations) return ELIBACC;
  /* Check now, because an earlier constructor may hit a probe before tg_check_allocators has run. */
  tg_check_allocators();
  if (*allocations->is_bypassed) return ENOTSUP;
  group->allocations = allocations;
  allocations->open = &buffer->open;
  return 0;
}
