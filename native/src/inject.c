/* Implements `tailgate run --inject`, which adds a delay to the segment that one probe opens. Only that probe's sites
 * are sent here, in the same way as in counting.c, so the other probes are not slowed. */

static struct {
  const char *name; /* NULL unless a delay is injected */
  uint64_t ticks, every;
} tg_injection;

TG_THREAD_LOCAL volatile uint64_t tg_hits_since_delay;

/* Reads the setting "inject NANOSECONDS EVERY NAME". */
static void tg_open_injection(struct tg_span span) {
  const char *value = tg_next_setting("inject", NULL);
  tg_injection.name = NULL;
  if (!value) return;
  char *rest;
  tg_injection.ticks = (uint64_t)((double)strtoull(value, &rest, 10) * (double)span.ticks / (double)span.ns);
  tg_injection.every = strtoull(rest, &rest, 10);
  tg_injection.name = rest + 1;
}

static bool tg_is_injected(const struct tg_site *site, const char *name) {
  const bool opens_segment = site->kind == TG_KIND_PROBE_ || site->kind == TG_KIND_DATA_ || site->kind == TG_KIND_BEGIN_ ||
                             site->kind == TG_KIND_TXN_ENTER_ || site->kind == TG_KIND_SCOPE_ENTER_ ||
                             (site->kind == TG_KIND_RESUME_ && !(site->format & TG_OF_BLOCK_));
  return tg_injection.name && !tg_settings.counters && opens_segment && !strcmp(tg_injection.name, name);
}

TG_FOR_ASM TG_LEAN struct tg_hit tailgate_delay(const struct tg_site *site, uint64_t ticks);
/* Spins for the delay, on one hit in `every`. The event keeps the time from before the delay, so the cost of getting
 * here is part of the delay and is not added to it. */
TG_LEAN struct tg_hit tailgate_delay(const struct tg_site *site, uint64_t ticks) {
  struct tg_buffer *buffer = (struct tg_buffer *)(uintptr_t)tg_thread_buffer;
  if (tg_is_plain(site)) {
    if (buffer->cursor >= buffer->limit) buffer = NULL;
  } else if (buffer->cursor >= buffer->soft) {
    buffer = tg_call_trampoline(site, buffer);
    ticks = tg_ticks();
  }
  if ((tg_hits_since_delay = tg_hits_since_delay + 1) >= tg_injection.every) {
    tg_hits_since_delay = 0;
    /* Stop one clock read early, because returning to the program takes about that long. */
    uint64_t before = ticks, now = tg_ticks();
    while (now + (now - before) < ticks + tg_injection.ticks) before = now, now = tg_ticks();
  }
  return (struct tg_hit){buffer, ticks};
}

static void tg_send_through_delay(struct tg_site *site) {
  site->tls_offset = tg_tls_offset(&tg_full_buffer);
  site->refill = tailgate_delay_trampoline;
}

/* Returns whether a site may use the plain stub, which never calls the runtime. */
static bool tg_takes_plain_stub(const struct tg_site *site) { return tg_is_plain(site) && site->refill == tailgate_trampoline; }
