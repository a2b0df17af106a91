/* A ring is a circular buffer of events in a shared file. One thread writes it, and Tailgate, the reader, reads it. The
 * file outlives the process, so a crash loses nothing. */

#define TG_MAGIC UINT64_C(0x31676e6972677474) /* "ttgring1" */
#define TG_SMALLEST_RING (128 * 1024)
/* The room that is kept free past `limit`, so that a transaction that outgrows its room can still record its end. */
#define TG_SLACK_BYTES (256 * TG_SLOT_BYTES)
#define TG_MARKER_BYTES (2 * TG_SLOT_BYTES)

/* The most room that is reserved at once. The reader sees new events only at each reservation, so this limit lets it
 * keep up with nested transactions too. */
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
  uint64_t lap;     /* the position that `start` stands for, until the ring next wraps */
  uint64_t first_sync_ns;
  uint64_t skipped; /* the bytes so far that hold no probe's event: markers, and the unused end of each lap */
};

static uint64_t tg_min(uint64_t a, uint64_t b) { return a < b ? a : b; }

static uint64_t tg_position(const struct tg_ring *ring) {
  return ring->lap + (uint64_t)(ring->buffer->cursor - ring->start);
}

/* Returns how many bytes of probe events the ring has received. Base and head get the same number when they have hit
 * the same probes. */
static uint64_t tg_probe_bytes(const struct tg_ring *ring) { return tg_position(ring) - ring->skipped; }

static void tg_mark(struct tg_ring *ring, enum tg_marker marker, uint64_t first, uint64_t second) {
  const uint64_t slots[4] = {0, marker, first, second};
  memcpy(ring->buffer->cursor, slots, sizeof slots);
  TG_STORE(ring->buffer->cursor, ring->buffer->cursor + sizeof slots);
  ring->skipped += sizeof slots;
}

/* Makes the first transaction that opens after `bytes` more bytes call the runtime. */
static void tg_stop_within(struct tg_ring *ring, uint64_t bytes) {
  struct tg_buffer *buffer = ring->buffer;
  if (bytes < (uint64_t)(buffer->soft - buffer->cursor)) buffer->soft = buffer->cursor + bytes;
}

static void tg_wrap(struct tg_ring *ring) {
  struct tg_buffer *buffer = ring->buffer;
  tg_mark(ring, TG_MARK_WRAP, 0, 0);
  /* If the process is killed, the reader takes the events between `committed` and `cursor`. So those two must be
   * consistent after each store below. A NULL cursor means that no events follow `committed`. */
  uint64_t position = tg_position(ring);
  TG_STORE(buffer->committed, position);
  TG_STORE(buffer->cursor, NULL);
  ring->lap += ring->size;
  ring->skipped += ring->lap - position;
  TG_STORE(buffer->committed, ring->lap);
  TG_STORE(buffer->cursor, ring->start);
}

/* Publishes the events so far to the reader, and reserves room for more. Returns false if there is not enough room. A
 * transaction is guaranteed a quarter of the ring. */
static bool tg_reserve(struct tg_ring *ring) {
  struct tg_buffer *buffer = ring->buffer;
  const uint64_t step = ring->size / 32, needed = step + ring->size / 4 + TG_SLACK_BYTES;
  if ((uint64_t)(ring->start + ring->size - buffer->cursor) < needed) tg_wrap(ring);
  uint64_t position = tg_position(ring);
  TG_STORE(buffer->committed, position);

  /* `consumed` is read twice, because the reader writes it with a system call, which may not be atomic. */
  uint64_t consumed = tg_min(TG_LOAD(buffer->consumed), TG_LOAD(buffer->consumed));
  uint64_t end = tg_min(consumed, ring->lap) + ring->size;
  if (end < position + needed) return false;
  buffer->limit = buffer->cursor + tg_min(end - position - TG_SLACK_BYTES, step + TG_MOST_ROOM_BYTES);
  buffer->soft = buffer->cursor + step;
  return true;
}

/* Reserves room in the ring, waiting for the reader if necessary. Returns whether it had to wait. */
static bool tg_wait_for_room(struct tg_ring *ring) {
  if (tg_reserve(ring)) return false;
  uint64_t start = tg_ticks();
  TG_STORE(ring->buffer->waiting, 1);
  do {
    nanosleep(&(struct timespec){0, 100000}, NULL);
    if (access(tg_settings.folder, F_OK)) tg_fail("the recording's folder was removed while the program was running");
  } while (!tg_reserve(ring));
  TG_STORE(ring->buffer->waiting, 0);
  tg_mark(ring, TG_MARK_WAIT, tg_ticks() - start, 0);
  return true;
}

/* Reserves room without waiting, as a live process must, and returns whether there was any. If there was none, every
 * probe calls the runtime until there is. */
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

/* Takes a ring away from its thread. The thread may still be in a stub, with the ring's address in a register. So the
 * file's pages are replaced with zeroed ones, which look like a full buffer, and the thread frees the ring later. */
static void tg_retire_ring(struct tg_ring *ring) {
  while (!tg_change_state(ring, TG_RING_IDLE, TG_RING_RETIRING)) nanosleep(&(struct timespec){0, 100000}, NULL);
  /* The ring's thread may be reading its counters, so only that thread can close them. Disable them meanwhile, so that
   * they do not occupy the PMU. */
  if (ring->counters > 0) ioctl(ring->counters, TG_DISABLE, TG_WHOLE_GROUP);
  (void)!mmap(ring->buffer, TG_HEADER_BYTES + ring->size, PROT_READ | PROT_WRITE,
              MAP_FIXED | MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  TG_STORE(ring->state, TG_RING_RETIRED);
}

/* Returns `size`, limited to a sixteenth of the free space so that many more threads can still get a ring.
 * The result is a multiple of TG_SMALLEST_RING, and never less than that. */
static uint64_t tg_affordable(uint64_t size) {
  struct statvfs space;
  if (!statvfs(tg_journal.folder, &space) && space.f_blocks) size = tg_min(size, (uint64_t)space.f_bavail * space.f_frsize / 16);
  return size < TG_SMALLEST_RING ? TG_SMALLEST_RING : size - size % TG_SMALLEST_RING;
}

/* Maps a ring's file, or returns MAP_FAILED. After mlockall(MCL_FUTURE), a new mapping counts against the program's limit
 * on locked memory. So one page is mapped and unlocked, and the mapping then grows without being counted. */
static char *tg_map_unlocked(int fd, size_t bytes) {
  enum { TG_POPULATE_WRITE = 23 }; /* MADV_POPULATE_WRITE, which only saves time */
  void *page = mmap(NULL, TG_HEADER_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
  if (page == MAP_FAILED) return MAP_FAILED;
  munlock(page, TG_HEADER_BYTES);
  char *memory = mremap(page, TG_HEADER_BYTES, bytes, MREMAP_MAYMOVE);
  if (memory == MAP_FAILED) munmap(page, TG_HEADER_BYTES);
  else madvise(memory, bytes, TG_POPULATE_WRITE);
  return memory;
}

/* Makes a ring by mapping a new file and touching every page of it. Call with tg_lock held. A probe may be on a small
 * stack or inside the program's allocator, so this function uses little stack and does not call malloc. */
static struct tg_ring *tg_make_ring(uint32_t serial, uint64_t size) {
  /* The file is renamed last, so that the reader never finds a half-made ring. */
  static char draft[PATH_MAX + 32], name[PATH_MAX + 32];
  snprintf(draft, sizeof draft, "%s/%" PRIu32 ".draft", tg_journal.folder, serial);
  snprintf(name, sizeof name, "%s/%" PRIu32 ".ring", tg_journal.folder, serial);
  size = tg_affordable(size);
  struct tg_ring *ring = mmap(NULL, sizeof *ring, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  int fd = ring == MAP_FAILED ? -1 : open(draft, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  int error = fd < 0 ? errno : EINTR;
  /* Allocate the file's blocks now, because a store to a mapped file on a full file system raises SIGBUS. */
  while (fd >= 0 && error == EINTR) error = posix_fallocate(fd, 0, (off_t)(TG_HEADER_BYTES + size));
  char *memory = MAP_FAILED;
  if (!error) {
    memory = tg_map_unlocked(fd, TG_HEADER_BYTES + size);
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
  /* Each ring has its own range of transaction ids. They stay below 2^53, so that the reader can hold them exactly. */
  ring->buffer->last_txn_id = (uint64_t)(serial % 8192) << 40;
  ring->buffer->magic = TG_MAGIC;
  if (!rename(draft, name)) return ring;
  tg_fail("cannot make a buffer in %s: %s", tg_journal.folder, strerror(errno));
  tg_free_ring(ring);
  return NULL;
}
