/* A ring of events in a shared file, with one thread writing and Tailgate reading.
 * It outlives the process, so a crash loses nothing. */

#define TG_MAGIC UINT64_C(0x31676e6972677474) /* "ttgring1" */
#define TG_SMALLEST_RING (128 * 1024)
/* Kept past `limit`, so that a transaction too long for its room can still end. */
#define TG_SLACK_BYTES (256 * TG_SLOT_BYTES)
#define TG_MARKER_BYTES (2 * TG_SLOT_BYTES)

/* With no more than this between two looks at the ring, the reader keeps up with nested transactions too. */
#define TG_MOST_ROOM_BYTES (2 * 1024 * 1024)

/* Detaching takes a ring away from its thread, but never while that thread is in the runtime. */
enum tg_ring_state { TG_RING_IDLE, TG_RING_BUSY, TG_RING_RETIRING, TG_RING_RETIRED };

struct tg_ring {
  struct tg_ring *next, *next_free;
  enum tg_ring_state state;
  bool is_dropping;
  int counters; /* the descriptor of its thread's counters, or 0 */
  struct tg_buffer *buffer;
  char *start;
  uint64_t size;
  uint64_t lap;     /* the position of `start` on this lap */
  uint64_t skipped; /* bytes that hold no probe's event */
};

static uint64_t tg_min(uint64_t a, uint64_t b) { return a < b ? a : b; }

static uint64_t tg_position(const struct tg_ring *ring) {
  return ring->lap + (uint64_t)(ring->buffer->cursor - ring->start);
}

/* The same on both sides of a comparison when they have hit the same probes. */
static uint64_t tg_probe_bytes(const struct tg_ring *ring) { return tg_position(ring) - ring->skipped; }

static void tg_mark(struct tg_ring *ring, enum tg_marker marker, uint64_t first, uint64_t second) {
  const uint64_t slots[4] = {0, marker, first, second};
  memcpy(ring->buffer->cursor, slots, sizeof slots);
  TG_STORE(ring->buffer->cursor, ring->buffer->cursor + sizeof slots);
  ring->skipped += sizeof slots;
}

/* The next transaction to open after this many more bytes calls the runtime. */
static void tg_stop_within(struct tg_ring *ring, uint64_t bytes) {
  struct tg_buffer *buffer = ring->buffer;
  if (bytes < (uint64_t)(buffer->soft - buffer->cursor)) buffer->soft = buffer->cursor + bytes;
}

static void tg_wrap(struct tg_ring *ring) {
  struct tg_buffer *buffer = ring->buffer;
  tg_mark(ring, TG_MARK_WRAP, 0, 0);
  /* After a kill the reader takes what lies between `committed` and `cursor`, so every state on
   * the way must be true. No cursor means nothing more. */
  uint64_t position = tg_position(ring);
  TG_STORE(buffer->committed, position);
  TG_STORE(buffer->cursor, NULL);
  ring->lap += ring->size;
  ring->skipped += ring->lap - position;
  TG_STORE(buffer->committed, ring->lap);
  TG_STORE(buffer->cursor, ring->start);
}

/* Shows the reader what was written, and reserves room for what comes, if there is enough.
 * A transaction is sure of a quarter of the ring. */
static bool tg_reserve(struct tg_ring *ring) {
  struct tg_buffer *buffer = ring->buffer;
  const uint64_t step = ring->size / 32, needed = step + ring->size / 4 + TG_SLACK_BYTES;
  if ((uint64_t)(ring->start + ring->size - buffer->cursor) < needed) tg_wrap(ring);
  uint64_t position = tg_position(ring);
  TG_STORE(buffer->committed, position);

  /* The reader writes with a system call, which does not promise a single store. */
  uint64_t consumed = tg_min(TG_LOAD(buffer->consumed), TG_LOAD(buffer->consumed));
  uint64_t end = tg_min(consumed, ring->lap) + ring->size;
  if (end < position + needed) return false;
  buffer->limit = buffer->cursor + tg_min(end - position - TG_SLACK_BYTES, step + TG_MOST_ROOM_BYTES);
  buffer->soft = buffer->cursor + step;
  return true;
}

/* Says whether it had to wait. */
static bool tg_wait_for_room(struct tg_ring *ring) {
  if (tg_reserve(ring)) return false;
  uint64_t start = tg_ticks();
  TG_STORE(ring->buffer->waiting, 1);
  do {
    nanosleep(&(struct timespec){0, 100000}, NULL);
    if (access(tg_settings.folder, F_OK)) tg_fail("the recording was removed");
  } while (!tg_reserve(ring));
  TG_STORE(ring->buffer->waiting, 0);
  tg_mark(ring, TG_MARK_WAIT, tg_ticks() - start, 0);
  return true;
}

/* For a live process: reserves room, or makes every probe call the runtime until there is some. */
static bool tg_room_without_waiting(struct tg_ring *ring) {
  const bool was_dropping = ring->is_dropping;
  ring->is_dropping = !tg_reserve(ring);
  if (ring->is_dropping) ring->buffer->limit = ring->buffer->soft = ring->start;
  else if (was_dropping) tg_mark(ring, TG_MARK_DROPPED, 0, 0);
  if (ring->is_dropping != was_dropping) TG_STORE(ring->buffer->waiting, ring->is_dropping);
  return !ring->is_dropping;
}

static bool tg_change_state(struct tg_ring *ring, enum tg_ring_state from, enum tg_ring_state to) {
  return __atomic_compare_exchange_n(&ring->state, &from, to, false, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE);
}

static void tg_free_ring(struct tg_ring *ring) {
  munmap(ring->buffer, TG_HEADER_BYTES + ring->size);
  munmap(ring, sizeof *ring);
}

/* A thread may still be in a stub, with the ring's address in a register. So the file's pages are
 * exchanged for empty ones, which read as a full buffer, and the thread frees the ring itself. */
static void tg_retire_ring(struct tg_ring *ring) {
  while (!tg_change_state(ring, TG_RING_IDLE, TG_RING_RETIRING)) nanosleep(&(struct timespec){0, 100000}, NULL);
  /* The thread may be reading its counters, so only it can close them. Until then they must not hold the PMU. */
  if (ring->counters > 0) ioctl(ring->counters, TG_DISABLE, TG_WHOLE_GROUP);
  (void)!mmap(ring->buffer, TG_HEADER_BYTES + ring->size, PROT_READ | PROT_WRITE,
              MAP_FIXED | MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  TG_STORE(ring->state, TG_RING_RETIRED);
}

/* A sixteenth of the free space at most, so that there is some left for many more threads. */
static uint64_t tg_affordable(uint64_t size) {
  struct statvfs space;
  if (!statvfs(tg_journal.folder, &space) && space.f_blocks) size = tg_min(size, (uint64_t)space.f_bavail * space.f_frsize / 16);
  return size < TG_SMALLEST_RING ? TG_SMALLEST_RING : size - size % TG_SMALLEST_RING;
}

/* Maps a new file and touches every page of it. Call with tg_lock held. A probe may be on a small
 * stack, or inside the program's own allocator, so this uses little of the one and none of the other. */
static struct tg_ring *tg_make_ring(uint32_t serial, uint64_t size) {
  /* It gets its name last, so that the reader never meets a ring that is half made. */
  static char draft[PATH_MAX + 32], name[PATH_MAX + 32];
  snprintf(draft, sizeof draft, "%s/%" PRIu32 ".draft", tg_journal.folder, serial);
  snprintf(name, sizeof name, "%s/%" PRIu32 ".ring", tg_journal.folder, serial);
  size = tg_affordable(size);
  struct tg_ring *ring = mmap(NULL, sizeof *ring, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  int fd = ring == MAP_FAILED ? -1 : open(draft, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  int error = fd < 0 ? errno : EINTR;
  /* Allocated now, because a store into a full file system is a SIGBUS. */
  while (fd >= 0 && error == EINTR) error = posix_fallocate(fd, 0, (off_t)(TG_HEADER_BYTES + size));
  char *memory = MAP_FAILED;
  if (!error) {
    memory = mmap(NULL, TG_HEADER_BYTES + size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_POPULATE, fd, 0);
    error = errno;
  }
  if (fd >= 0) close(fd);
  if (memory == MAP_FAILED) {
    if (ring != MAP_FAILED) munmap(ring, sizeof *ring);
    tg_fail("cannot make a buffer in %s: %s", tg_journal.folder, strerror(error));
    return NULL;
  }
  madvise(ring, sizeof *ring, MADV_DONTFORK);
  madvise(memory, TG_HEADER_BYTES + size, MADV_DONTFORK);
  for (uint64_t at = 0; at < TG_HEADER_BYTES + size; at += 4096) ((volatile char *)memory)[at] = 0;

  ring->buffer = (struct tg_buffer *)(void *)memory;
  ring->buffer->cursor = ring->buffer->start = ring->start = memory + TG_HEADER_BYTES;
  ring->buffer->size = ring->size = size;
  /* Ids stay below 2^53, where the reader holds them exactly, and differ between rings. */
  ring->buffer->last_txn_id = (uint64_t)(serial % 8192) << 40;
  ring->buffer->magic = TG_MAGIC;
  if (!rename(draft, name)) return ring;
  tg_fail("cannot make a buffer in %s: %s", tg_journal.folder, strerror(errno));
  tg_free_ring(ring);
  return NULL;
}
