/* The slow path of a probe: everything that may take time happens here, between transactions. */

struct tg_refill {
  struct tg_buffer *buffer; /* where the stub is to store its event; NULL to skip it */
  uint64_t read_again;      /* whether to read the clock again, to leave out the time spent in the runtime */
};

/* Returns whether a probe only marks a point. Such a probe opens and closes nothing, so it never needs the runtime. */
TG_LEAN static inline bool tg_is_plain(const struct tg_site *site) {
  return site->plain_bytes && site->keep == UINT64_MAX && !site->add;
}

/* Returns whether skipping this hit counts as a drop. It does if the hit begins a transaction, or a scope that is not
 * inside anything else. */
static bool tg_starts_something(const struct tg_site *site, uint64_t open) {
  return site->add > 0 && site->kind != TG_KIND_RESUME_ && !(site->kind == TG_KIND_SCOPE_ENTER_ && open);
}

static struct tg_refill tg_skip(struct tg_buffer *buffer, const struct tg_site *site) {
  buffer->dropped += tg_starts_something(site, buffer->open);
  buffer->open = (buffer->open & site->keep) + (uint64_t)site->add;
  return (struct tg_refill){NULL, false};
}

static struct tg_refill tg_refill_ring(struct tg_ring *ring, const struct tg_site *site) {
  struct tg_buffer *buffer = ring->buffer;
  const bool opens = site->add > 0, unpauses = site->kind == TG_KIND_UNPAUSE_;
  /* Leaving a block that was entered before Tailgate attached makes the count of open blocks negative, so reset it. */
  if ((int16_t)(buffer->open >> 32) < 0 || (int64_t)buffer->open < 0) buffer->open &= TG_OPEN_NAMES;

  const bool has_slack = !ring->is_dropping && buffer->cursor + 4 * TG_MARKER_BYTES <= buffer->limit + TG_SLACK_BYTES;
  if (has_slack && buffer->cursor >= buffer->limit) tg_mark(ring, TG_MARK_TRUNCATED, 0, 0);
  /* A probe inside an open transaction must not wait for room, because the wait would be timed as part of it. */
  if (!opens && !unpauses && buffer->open) return has_slack ? (struct tg_refill){buffer, false} : tg_skip(buffer, site);

  if (tg_live.is_live && !tg_room_without_waiting(ring)) return tg_skip(buffer, site);
  const bool waited = !tg_live.is_live && tg_wait_for_room(ring);
  const bool is_between = !tg_live.is_live && opens && !(buffer->open & site->keep);
  const uint64_t start = tg_ticks();
  if (is_between) tg_survey(ring, waited);
  if (opens) tg_sync_clocks(ring, site, start);
  if (is_between) tg_keep_step(ring);
  return (struct tg_refill){buffer, true};
}

static struct tg_refill tg_refill_thread(const struct tg_site *site) {
  if (tg_holds_lock) return (struct tg_refill){NULL, false};
  struct tg_ring *ring = tg_enter_ring();
  /* A live process ignores transactions that began before Tailgate attached. */
  if (!ring && !tg_thread_ring && (!tg_live.is_live || (TG_LOAD(tg_live.is_attached) && site->add > 0))) {
    ring = tg_take_ring();
    if (!ring && tg_starts_something(site, 0)) __atomic_add_fetch(&tg_live.dropped, 1, __ATOMIC_RELAXED);
  }
  if (!ring) return (struct tg_refill){NULL, false};
  struct tg_refill result = tg_refill_ring(ring, site);
  TG_STORE(ring->state, TG_RING_IDLE);
  return result;
}

TG_FOR_ASM struct tg_refill tailgate_refill(const struct tg_site *site);
struct tg_refill tailgate_refill(const struct tg_site *site) {
  /* errno is saved, because the probe may lie between a call and the program's check of errno. Cancellation is
   * disabled, because a cancelled thread could not be unwound through the stub. */
  int saved_errno = errno, cancel_state;
  pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
  tg_thread_syscalls.own++;
  struct tg_refill result = tg_refill_thread(site);
  tg_thread_syscalls.own--;
  pthread_setcancelstate(cancel_state, NULL);
  errno = saved_errno;
  return result;
}
