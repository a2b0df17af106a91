/* Reads counters at each probe, in a run that collects them. Every probe is given a buffer that looks full, so it comes
 * here through the counting trampoline. The counts since the thread's last probe are stored before the event. */

enum { TG_CALIBRATION_ROUNDS = 101 };

struct tg_meter {
  struct tg_group group;
  bool was_true;
  volatile uint64_t now[TG_MOST_COUNTERS], before[TG_MOST_COUNTERS];
  /* The probes' own overhead: the counts between two probes that have no code between them. */
  int64_t own_cost[TG_MOST_COUNTERS];
  /* A record starts with the ticks that the read took, or -1 if it failed. Each count follows, and then one value of
   * padding to fill the last slot. */
  volatile int64_t record[TG_MOST_COUNTERS + 2], discarded[TG_MOST_COUNTERS + 2];

  struct tg_buffer scratch;
  uint64_t scratch_slots[128];
  uint64_t costs[TG_MOST_COUNTERS][TG_CALIBRATION_ROUNDS];
};

TG_THREAD_LOCAL struct tg_meter *volatile tg_thread_meter;
/* An always-full buffer. Sites use it in place of the thread's buffer so that every hit calls the runtime. */
TG_THREAD_LOCAL const struct tg_buffer *volatile tg_full_buffer = &tg_no_buffer;

TG_LEAN __attribute__((noinline)) static void tg_read_meter(struct tg_meter *meter, volatile int64_t *record) {
  const uint64_t start = tg_ticks();
  const bool is_true = tg_read_group(&meter->group, meter->now);
  for (unsigned i = 0; i < meter->group.size; i++) {
    record[1 + i] = (int64_t)(meter->now[i] - meter->before[i]) - meter->own_cost[i];
    meter->before[i] = meter->now[i];
  }
  record[0] = is_true && meter->was_true ? (int64_t)(tg_ticks() - start) : -1;
  meter->was_true = is_true;
}

TG_FOR_ASM TG_LEAN struct tg_buffer *tailgate_count(const struct tg_site *site);
/* Reads the counters and stores their record. Returns the buffer for the stub's event, or NULL to skip the event. */
TG_LEAN struct tg_buffer *tailgate_count(const struct tg_site *site) {
  struct tg_meter *meter = tg_thread_meter;
  struct tg_buffer *buffer = (struct tg_buffer *)(uintptr_t)tg_thread_buffer;
  if (meter) tg_read_meter(meter, meter->record);

  /* Make the checks for room that the stub would have made on the thread's real buffer. */
  if (tg_is_plain(site)) {
    if (buffer->cursor >= buffer->limit) return NULL;
  } else if (buffer->cursor >= buffer->soft) {
    buffer = tg_call_trampoline(site, buffer);
    meter = tg_thread_meter;
    /* Discard what the runtime's own work has just counted, which belongs to no segment. This must be a full read,
     * because the cost of a full read is subtracted from the next counts. */
    if (meter) tg_read_meter(meter, meter->discarded);
  }
  if (!buffer || !meter || buffer->cursor >= buffer->limit) return buffer;

  volatile int64_t *slots = (volatile int64_t *)(void *)buffer->cursor;
  /* A detach can make the cursor zero at any moment. */
  if (!slots) return NULL;
  for (unsigned i = 0; i <= meter->group.size; i += 2, slots += 4) {
    slots[0] = 0;
    slots[1] = TG_MARK_COUNTS;
    slots[2] = meter->record[i];
    slots[3] = meter->record[i + 1];
  }
  buffer->cursor = (char *)(uintptr_t)slots;
  return buffer;
}

static void tg_send_through_counting(struct tg_site *site) {
  site->tls_offset = tg_tls_offset(&tg_full_buffer);
  site->refill = tailgate_counting_trampoline;
}

/* The site of the probe that measures the probes' own overhead. It is always on, and belongs to no module. */
TG_FOR_ASM __attribute__((aligned(64))) struct tg_site tailgate_own_site;
#if defined(__x86_64__)
#define TG_JUMP_TO_EDGE "nopl (%%rax)\n jmp .Ltg_edge%=\n"
#else
#define TG_JUMP_TO_EDGE "b .Ltg_edge%=\n"
#endif
#define TG_OWN_PROBE()                                                                             \
  TG_ASM_(TG_JUMP_TO_EDGE ".Ltg_back%=:\n .set .Ltg_site%=, tailgate_own_site\n"                   \
          ".pushsection .text.tailgate,\"ax\",%%progbits\n .balign 64\n"                           \
          TG_EDGE_STUB_("", "", TG_STORE_) ".popsection" : : : TG_CLOBBERS_)

static void tg_calibrate_meter(struct tg_meter *meter) {
  const struct tg_buffer *own_buffer = tg_thread_buffer;
  meter->scratch.limit = meter->scratch.soft = (char *)meter->scratch_slots + sizeof meter->scratch_slots;
  tg_thread_buffer = &meter->scratch;
  for (int round = 0; round < TG_CALIBRATION_ROUNDS; round++) {
    meter->scratch.cursor = (char *)meter->scratch_slots;
    TG_OWN_PROBE();
    TG_OWN_PROBE();
    for (unsigned i = 0; i < meter->group.size; i++) meter->costs[i][round] = (uint64_t)meter->record[1 + i];
  }
  tg_thread_buffer = own_buffer;
  for (unsigned i = 0; i < meter->group.size; i++) {
    tg_sort(meter->costs[i], TG_CALIBRATION_ROUNDS);
    meter->own_cost[i] = (int64_t)meter->costs[i][TG_CALIBRATION_ROUNDS / 2];
  }
  meter->record[0] = -1;
}

/* Opens the calling thread's counters when the thread takes its ring. If that fails, it records the error in the ring,
 * and the thread goes on without counters. */
static void tg_start_counting(struct tg_ring *ring) {
  if (!tg_settings.counters) return;
  struct tg_meter *meter = mmap(NULL, sizeof *meter, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
  if (meter == MAP_FAILED) {
    tg_mark(ring, TG_MARK_UNCOUNTED, (uint64_t)errno, 0);
    return;
  }
  int error = tg_open_group(&meter->group, tg_settings.counters);
  if (meter->group.way == TG_BY_ALLOCATOR) error = tg_watch_allocations(&meter->group, ring->buffer);
  if (meter->group.way == TG_BY_TRACER) error = tg_watch_syscalls(&meter->group, ring->buffer);
  tg_thread_meter = meter;
  if (error) {
    tg_mark(ring, TG_MARK_UNCOUNTED, (uint64_t)error, 0);
    tg_stop_counting(false);
  } else {
    ring->counters = meter->group.counters[0].fd;
    tg_calibrate_meter(meter);
  }
}

/* Closes the calling thread's counters. A forked child inherits their descriptors, but not their mapped pages. */
static void tg_stop_counting(bool in_child) {
  struct tg_meter *meter = tg_thread_meter;
  if (!meter) return;
  tg_thread_meter = NULL;
  for (unsigned i = 0; in_child && i < meter->group.size; i++) meter->group.counters[i].page = NULL;
  tg_close_group(&meter->group);
  munmap(meter, sizeof *meter);
}
