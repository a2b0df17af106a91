/* Measures how each recording thread uses the machine during the survey, a variant's first run. Tailgate uses the
 * result to decide whether lockstep would be valid. */

TG_THREAD_LOCAL struct tg_usage tg_first_usage;

static struct tg_usage tg_read_usage(void) {
  struct rusage thread;
  getrusage(RUSAGE_THREAD, &thread);
  cpu_set_t cpus;
  bool pinned = !sched_getaffinity(0, sizeof cpus, &cpus) && CPU_COUNT(&cpus) == 1;
  return (struct tg_usage){
      .wall_ns = tg_now_ns(CLOCK_MONOTONIC),
      .thread_ns = tg_now_ns(CLOCK_THREAD_CPUTIME_ID),
      .process_ns = tg_now_ns(CLOCK_PROCESS_CPUTIME_ID),
      .sleeps = (uint64_t)thread.ru_nvcsw,
      .pinned = pinned ? (uint64_t)sched_getcpu() + 1 : 0,
  };
}

/* Updates the thread's usage in its ring's header. Call it between transactions. `waited` means that the thread has
 * just slept waiting for Tailgate. That would count as the program's own sleep, so measuring stops there. */
static void tg_survey(struct tg_ring *ring, bool waited) {
  if (!tg_settings.survey || tg_first_usage.wall_ns == UINT64_MAX) return;
  if (waited) {
    tg_first_usage.wall_ns = UINT64_MAX;
    return;
  }
  struct tg_usage now = tg_read_usage();
  if (!tg_first_usage.wall_ns) tg_first_usage = now;
  now.wall_ns -= tg_first_usage.wall_ns;
  now.thread_ns -= tg_first_usage.thread_ns;
  now.process_ns -= tg_first_usage.process_ns;
  now.sleeps -= tg_first_usage.sleeps;
  ring->buffer->usage = now;
  /* The intervals grow, so that there are few samples, yet the last one covers most of the run however the run ends. */
  tg_stop_within(ring, tg_probe_bytes(ring) / 2 + 1);
}
