/* Lockstep: base and head share a core, and hand it over between transactions.
 *
 * One side, the leader, sizes its turn by time. The other, the follower, then runs to the same point in its own
 * events, so both do the same work in a turn, however much slower one of them is. Each turn's
 * length is random, so that nothing periodic in the program can keep in step with the turns. */

/* The state that both sides share through a mapped file. src/schedule/lockstep.ts has the same layout. */
struct tg_baton {
  uint32_t holder; /* the side whose turn it is, TG_LEADER or TG_FOLLOWER; also used as a futex */
  uint32_t broken; /* set once a side has waited too long, after which neither side waits for turns */
  uint32_t seats[2];
  uint64_t goal_bytes, turn_bytes;
};
enum { TG_SEAT_EMPTY, TG_SEAT_TAKEN, TG_SEAT_LEFT };
enum { TG_LEADER, TG_FOLLOWER };
enum { TG_FUTEX_WAIT, TG_FUTEX_WAKE };

static struct {
  struct tg_baton *baton;
  struct tg_ring *ring; /* the ring of the thread that takes turns; only that thread uses the fields below */
  uint32_t seat;
  uint64_t turn_ns, patience_ns;
  uint64_t started_ns, started_bytes, goal_bytes, turn_bytes, random;
} tg_lockstep;

static void tg_open_lockstep(void) {
  const char *path = tg_next_setting("baton", NULL);
  if (!path) return;
  int fd = open(path, O_RDWR | O_CLOEXEC);
  void *memory = fd < 0 ? MAP_FAILED : mmap(NULL, sizeof(struct tg_baton), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
  if (memory == MAP_FAILED) tg_fail("cannot open %s: %s", path, strerror(errno));
  else tg_lockstep.baton = memory;
  if (fd >= 0) close(fd);
  tg_lockstep.seat = tg_number_setting("follower") ? TG_FOLLOWER : TG_LEADER;
  tg_lockstep.turn_ns = tg_number_setting("turn-ns");
  tg_lockstep.patience_ns = tg_number_setting("patience-ns");
}

static bool tg_has_partner(void) {
  struct tg_baton *baton = tg_lockstep.baton;
  return TG_LOAD(baton->seats[!tg_lockstep.seat]) != TG_SEAT_LEFT && !TG_LOAD(baton->broken);
}

static void tg_pass_baton(void) {
  TG_STORE(tg_lockstep.baton->holder, !tg_lockstep.seat);
  syscall(SYS_futex, &tg_lockstep.baton->holder, TG_FUTEX_WAKE, 1, NULL, NULL, 0);
}

/* Waits for this side's turn. If the other side dies, it cannot wake this one. Tailgate then marks its seat as left,
 * and this function sees that when the futex wait times out. */
static void tg_await_baton(void) {
  struct tg_baton *baton = tg_lockstep.baton;
  const uint32_t other = !tg_lockstep.seat;
  const uint64_t since = tg_now_ns(CLOCK_MONOTONIC);
  while (TG_LOAD(baton->holder) == other && tg_has_partner()) {
    syscall(SYS_futex, &baton->holder, TG_FUTEX_WAIT, other, &(struct timespec){0, 25000000}, NULL, 0);
    if (tg_now_ns(CLOCK_MONOTONIC) - since > tg_lockstep.patience_ns) TG_STORE(baton->broken, 1);
  }
}

/* Tries to make the calling thread the one that takes turns for its side. The first thread to open a transaction
 * succeeds. The side's other threads run without taking turns. */
static bool tg_take_seat(struct tg_ring *ring) {
  uint32_t *seat = &tg_lockstep.baton->seats[tg_lockstep.seat], empty = TG_SEAT_EMPTY;
  if (!__atomic_compare_exchange_n(seat, &empty, TG_SEAT_TAKEN, false, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE))
    return false;
  TG_STORE(tg_lockstep.ring, ring);
  tg_lockstep.turn_bytes = TG_SLOT_BYTES;
  tg_lockstep.random = tg_ticks();
  return true;
}

/* Adjusts the turn size towards the size that would have taken turn_ns. It normally moves only a quarter of the way, so
 * that one interrupt does not shrink the next turns. */
static void tg_resize_turn(uint64_t bytes) {
  uint64_t done = bytes - tg_lockstep.started_bytes;
  uint64_t elapsed_ns = tg_now_ns(CLOCK_MONOTONIC) - tg_lockstep.started_ns + 1;
  uint64_t ideal = tg_min(done * tg_lockstep.turn_ns / elapsed_ns, 8 * done);
  bool far_off = elapsed_ns > 100 * tg_lockstep.turn_ns;
  tg_lockstep.turn_bytes = (far_off ? ideal : (3 * tg_lockstep.turn_bytes + ideal) / 4) + 1;
}

/* Returns the length of the next turn, drawn uniformly from 0.5 to 1.5 times the average. The generator is Knuth's
 * linear congruential generator, of which only the upper bits are random enough. */
static uint64_t tg_draw_turn_bytes(void) {
  tg_lockstep.random = tg_lockstep.random * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
  return tg_lockstep.turn_bytes / 2 + (tg_lockstep.random >> 33) % tg_lockstep.turn_bytes + 1;
}

/* If this side's turn is over, hands the core to the other side and waits for the next turn. Call it between
 * transactions, with room reserved in the ring. */
static void tg_keep_step(struct tg_ring *ring) {
  struct tg_baton *baton = tg_lockstep.baton;
  if (!baton) return;
  const bool first = TG_LOAD(tg_lockstep.ring) != ring, leads = tg_lockstep.seat == TG_LEADER;
  if (first && !tg_take_seat(ring)) return;

  const uint64_t bytes = tg_probe_bytes(ring);
  if (first || bytes >= tg_lockstep.goal_bytes) {
    const uint64_t paused = tg_ticks();
    if (!first) tg_resize_turn(bytes);
    if (leads) baton->goal_bytes = bytes;
    /* The follower has the first turn, so that neither side starts before both are ready. */
    if (!(first && leads)) tg_pass_baton();
    tg_await_baton();

    /* A side whose partner has left still marks turns of the same length, so that the same share of its work is
     * discarded for running on cold caches. */
    if (leads || !tg_has_partner()) {
      tg_lockstep.goal_bytes = bytes + tg_draw_turn_bytes();
      baton->turn_bytes = tg_lockstep.turn_bytes;
    } else {
      tg_lockstep.goal_bytes = baton->goal_bytes > bytes ? baton->goal_bytes : bytes + 1;
    }
    tg_lockstep.started_bytes = bytes;
    tg_lockstep.started_ns = tg_now_ns(CLOCK_MONOTONIC);
    tg_mark(ring, TG_MARK_TURN, tg_ticks() - paused, baton->turn_bytes / TG_SLOT_BYTES);
  }
  tg_stop_within(ring, tg_lockstep.goal_bytes - bytes);
}

static void tg_leave_lockstep(struct tg_ring *ring) {
  if (!ring || TG_LOAD(tg_lockstep.ring) != ring) return;
  /* Give the other side one more undisturbed turn, before this side's exit competes with it for the core. */
  if (tg_lockstep.seat == TG_LEADER) tg_lockstep.baton->goal_bytes = tg_probe_bytes(ring);
  tg_pass_baton();
  tg_await_baton();
  TG_STORE(tg_lockstep.baton->seats[tg_lockstep.seat], TG_SEAT_LEFT);
  tg_pass_baton();
  TG_STORE(tg_lockstep.ring, NULL);
}
