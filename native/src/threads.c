/* Gives each thread a ring, and passes it on when the thread ends. */

/* The buffer of a thread that has no ring. It is always full, so the first probe to open anything calls the runtime. */
static const struct tg_buffer tg_no_buffer;

#define TG_THREAD_LOCAL static __thread __attribute__((tls_model("initial-exec")))
/* The buffer that this thread's probes write to. It is volatile, because the compiler cannot see the probes read it. */
TG_THREAD_LOCAL const struct tg_buffer *volatile tg_thread_buffer = &tg_no_buffer;
TG_THREAD_LOCAL struct tg_ring *tg_thread_ring;
TG_THREAD_LOCAL struct tg_syscalls tg_thread_syscalls;

static pthread_key_t tg_thread_key;
static struct tg_ring *tg_rings, *tg_free_rings;
static uint32_t tg_rings_made;

static void tg_leave_lockstep(struct tg_ring *ring);
static void tg_start_counting(struct tg_ring *ring);
static void tg_stop_counting(bool in_child);

/* Returns a thread-local variable's offset from the thread pointer. An initial-exec variable has the same offset in
 * every thread, so any module can reach it by that offset. */
static int32_t tg_tls_offset(const volatile void *variable) {
  uintptr_t thread_pointer;
#if defined(__x86_64__)
  __asm__("mov %%fs:0, %0" : "=r"(thread_pointer));
#else
  __asm__("mrs %0, tpidr_el0" : "=r"(thread_pointer));
#endif
  return (int32_t)((uintptr_t)variable - thread_pointer);
}

/* Whether this thread holds tg_lock. While it does, it may run the program's code, such as a fork handler. Probes
 * in that code are skipped, because they could try to take the lock again. */
TG_THREAD_LOCAL volatile bool tg_holds_lock;

static bool tg_try_acquire(bool waits) {
  tg_thread_syscalls.own++;
  if (waits ? pthread_mutex_lock(&tg_lock) : pthread_mutex_trylock(&tg_lock)) {
    tg_thread_syscalls.own--;
    return false;
  }
  tg_holds_lock = true;
  tg_thread_buffer = &tg_no_buffer;
  return true;
}

static void tg_acquire(void) { tg_try_acquire(true); }

static void tg_release(void) {
  if (tg_thread_ring) tg_thread_buffer = tg_thread_ring->buffer;
  tg_holds_lock = false;
  pthread_mutex_unlock(&tg_lock);
  tg_thread_syscalls.own--;
}

static void tg_forget_ring(void) {
  tg_thread_buffer = &tg_no_buffer;
  tg_thread_ring = NULL;
}

static void tg_thread_ends(void *unused) {
  (void)unused;
  struct tg_ring *ring = tg_thread_ring;
  if (!ring) return;
  tg_leave_lockstep(ring);
  tg_forget_ring();
  tg_acquire();
  tg_stop_counting(false);
  ring->counters = 0;
  if (TG_LOAD(ring->state) == TG_RING_RETIRED) {
    tg_free_ring(ring);
  } else {
    ring->next_free = tg_free_rings;
    tg_free_rings = ring;
  }
  tg_release();
}

/* Makes a ring, and appends it to the list of free rings. Call with tg_lock held. */
static bool tg_add_ring(void) {
  if (!tg_journal_flush(tg_settings.folder)) return false;
  /* Later rings are smaller, so that a thousand threads fit in memory. */
  uint32_t serial = tg_rings_made++;
  uint64_t size = tg_settings.ring_bytes / (serial < 8 ? 1 : serial < 64 ? 8 : 32);
  struct tg_ring *ring = tg_make_ring(serial, size);
  if (!ring) return false;
  ring->next = tg_rings;
  tg_rings = ring;
  struct tg_ring **last = &tg_free_rings;
  while (*last) last = &(*last)->next_free;
  *last = ring;
  return true;
}

/* Takes a ring from the free list, or returns NULL. A live process neither waits for the lock nor makes a ring here,
 * because its rings are made in the background. */
static struct tg_ring *tg_claim_free_ring(void) {
  if (!tg_try_acquire(!tg_live.is_live)) return NULL;
  if (!tg_free_rings && !tg_live.is_live) tg_add_ring();
  struct tg_ring *ring = tg_free_rings;
  if (ring && (!tg_live.is_live || tg_room_without_waiting(ring))) {
    tg_free_rings = ring->next_free;
    TG_STORE(ring->state, TG_RING_BUSY);
  } else {
    ring = NULL;
  }
  tg_release();
  return ring;
}

static struct tg_ring *tg_take_ring(void) {
  const uint64_t start = tg_ticks();
  struct tg_ring *ring = tg_claim_free_ring();
  if (!ring) return NULL;
  const uint64_t waited = tg_ticks() - start;
  if (!tg_live.is_live) tg_wait_for_room(ring);
  tg_mark(ring, TG_MARK_THREAD, (uint64_t)syscall(SYS_gettid), waited);
  ring->buffer->open = 0;
  tg_thread_ring = ring;
  tg_start_counting(ring);
  tg_thread_buffer = ring->buffer;
  pthread_setspecific(tg_thread_key, ring);
  return ring;
}

/* Marks the calling thread's ring as busy, and returns it. Returns NULL if the thread has no ring, or lost it when
 * Tailgate detached. */
static struct tg_ring *tg_enter_ring(void) {
  struct tg_ring *ring = tg_thread_ring;
  if (!ring || tg_change_state(ring, TG_RING_IDLE, TG_RING_BUSY)) return ring;
  if (TG_LOAD(ring->state) != TG_RING_RETIRED) return NULL;
  tg_stop_counting(false);
  tg_forget_ring();
  tg_free_ring(ring);
  return NULL;
}

/* Forgets all rings, so that the next recording gets a new folder and new rings. Call with tg_lock held. */
static void tg_forget_all_rings(void) {
  tg_rings = tg_free_rings = NULL;
  tg_rings_made = 0;
  tg_journal.folder[0] = 0;
}
