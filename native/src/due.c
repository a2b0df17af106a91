/* Serves the begin probes that say when their transaction was due. That time is on CLOCK_MONOTONIC, and events are timed
 * by the CPU's clock. So the ring gets a reading of both now and then, from which Tailgate converts one to the other. */

/* The readings come often at first, while the ratio of the clocks is known only roughly. */
enum { TG_SHORTEST_SYNC_NS = 500000, TG_LONGEST_SYNC_NS = 20000000 };

/* Notes both clocks, if the site needs them. Call it with room reserved in the ring. The time since `start` is marked as
 * a wait, so that it is not charged to the transaction. */
static void tg_sync_clocks(struct tg_ring *ring, const struct tg_site *site, uint64_t start) {
  if (!(site->format & TG_DATED_)) return;
  const struct tg_span now = tg_read_both_clocks(CLOCK_MONOTONIC);
  if (!ring->first_sync_ns) ring->first_sync_ns = now.ns;
  ring->buffer->next_sync_ns = now.ns + tg_min(TG_SHORTEST_SYNC_NS + now.ns - ring->first_sync_ns, TG_LONGEST_SYNC_NS);
  tg_mark(ring, TG_MARK_CLOCKS, now.ticks, now.ns);
  tg_mark(ring, TG_MARK_WAIT, tg_ticks() - start, 0);
}
