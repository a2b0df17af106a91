/* Declarations that all parts of the runtime share. The parts are one translation unit: see ../tailgate.c. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <limits.h>
#include <link.h>
#include <poll.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

/* Raise this with any change to what Tailgate and the runtime say to each other. */
#define TG_PROTOCOL 1

#define TG_LOAD(place) __atomic_load_n(&(place), __ATOMIC_ACQUIRE)
#define TG_STORE(place, value) __atomic_store_n(&(place), value, __ATOMIC_RELEASE)
/* Marks a symbol that assembly refers to by name, so that link-time optimisation does not remove it. */
#define TG_FOR_ASM __attribute__((used, visibility("hidden")))

#define TG_EXPORT __attribute__((visibility("default")))

/* A site describes one probe in the code. The runtime fills in the fields up to `is_on`, and the assembler the rest. */
struct tg_site {
  int32_t tls_offset; /* the offset of tg_thread_buffer from the thread pointer */
  uint32_t id;
  uint64_t keep; /* a hit sets the buffer's `open` to (open & keep) + add */
  int64_t add;
  void (*refill)(void);
  int32_t target; /* the stub in use, relative to the site */
  uint32_t is_on;

  /* Each of these offsets is relative to its own address. A called site (see called.c) has no code or stub. */
  int32_t code, edge_stub, name, file;
  uint32_t line;
  uint8_t kind, format;
  uint8_t fence_bytes; /* the size of the fence at the start of a stub, which the fast clock skips */
  uint8_t plain_bytes; /* the plain stub lies this far before the edge stub; 0 if there is none */
};
_Static_assert(sizeof(struct tg_site) == 64, "the probes assume this layout");

/* The parts of a buffer's `open` field. It has one bit for each transaction name, so a begin with no end is corrected
 * by the next begin. Transaction blocks and scopes always nest, so it holds a count of each. */
#define TG_OPEN_NAMES UINT64_C(0xffffffff)
#define TG_OPEN_RESUMED (UINT64_C(1) << 31)
#define TG_OPEN_TXN_BLOCK (INT64_C(1) << 32)
#define TG_OPEN_SCOPE (INT64_C(1) << 48)

/* The first page of a ring's file. src/trace/protocol.ts has the same layout. */
struct tg_buffer {
  /* The probes use only these fields, which share one cache line. */
  char *cursor;
  char *limit; /* once the cursor gets here, probes inside a transaction are skipped */
  char *soft;  /* once the cursor gets here, the next transaction to open calls the runtime first */
  uint64_t open;
  uint64_t last_txn_id;
  uint64_t next_sync_ns; /* a transaction that is due at this time or later calls the runtime first: see due.c */
  uint64_t unused_[10];

  /* Tailgate reads these fields. A position counts bytes since the ring was made, and never wraps. */
  uint64_t magic;
  uint64_t size;
  char *start;
  uint64_t committed;
  uint64_t waiting;
  uint64_t dropped;
  struct tg_usage {
    uint64_t wall_ns, thread_ns, process_ns, sleeps;
    uint64_t pinned; /* 1 + the only CPU that the thread may use, or 0 */
  } usage;
  uint64_t unused2_[5];

  /* The position up to which Tailgate has read the ring. Tailgate writes this field. */
  uint64_t consumed;
};
_Static_assert(offsetof(struct tg_buffer, magic) == 128, "the reader assumes this layout");
_Static_assert(offsetof(struct tg_buffer, consumed) == 256, "the reader assumes this layout");

/* Markers are the runtime's own events. Each is followed by a slot with two values, which are listed here after the
 * colon. src/decoder/shared.ts has the same list. */
enum tg_marker {
  TG_MARK_THREAD = 1, /* a thread takes the ring: the thread's id, and the ticks that taking it took */
  TG_MARK_WRAP,       /* the next event is at the start of the ring */
  TG_MARK_TRUNCATED,  /* probes before this were skipped */
  TG_MARK_DROPPED,    /* whole transactions before this were lost */
  TG_MARK_WAIT,       /* the thread waited for Tailgate: the ticks waited */
  TG_MARK_TURN,       /* a turn of lockstep starts: ticks waited, slots in an average turn */
  TG_MARK_COUNTS,     /* counter readings for the next event: two values of the record in counting.c */
  TG_MARK_UNCOUNTED,  /* the thread could not open its counters: errno */
  TG_MARK_CLOCKS,     /* both clocks were read at once: the ticks, and the ns of CLOCK_MONOTONIC */
  TG_FIRST_SITE_ID = 16
};

#define TG_SLOT_BYTES 16
#define TG_HEADER_BYTES 4096

/* Guards everything that threads share. Probes never take it inside a transaction. */
static pthread_mutex_t tg_lock = PTHREAD_MUTEX_INITIALIZER;
static struct tg_module *tg_modules;

/* The state of a live process, which is one that lets Tailgate attach to it. Its threads are never made to wait. */
static struct {
  bool is_live;
  bool is_attached; /* every probe is on, and threads may take rings */
  uint64_t dropped; /* the number of transactions lost because their thread found no free ring */
  char error[512];
} tg_live;

static void tg_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));
static void tg_stay_loaded(void);
