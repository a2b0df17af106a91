/* The part of the probes that is the same on every CPU. Include <tailgate.h>, not this file.
 *
 * A probe is one asm statement, which puts a NOP in the function. Outside the function it emits stubs, the code that
 * records an event, and a site (struct tg_site in src/runtime.h), which tells the runtime where they all are. */
#ifndef TAILGATE_PROBES_H
#define TAILGATE_PROBES_H
#pragma GCC system_header

/* The kinds of site. Each LEAVE kind is its ENTER kind plus one. src/trace/protocol.ts has the same list. */
#define TG_KIND_PROBE_ 0
#define TG_KIND_BEGIN_ 1
#define TG_KIND_END_ 2
#define TG_KIND_TXN_ENTER_ 3
#define TG_KIND_TXN_LEAVE_ 4
#define TG_KIND_SCOPE_ENTER_ 5
#define TG_KIND_SCOPE_LEAVE_ 6
#define TG_KIND_DATA_ 7
#define TG_KIND_SUSPEND_ 8
#define TG_KIND_RESUME_ 9
#define TG_KIND_PAUSE_ 10
#define TG_KIND_UNPAUSE_ 11
#define TG_KIND_END_ANY_ 12
#define TG_KIND_CANCEL_ 13
/* A note is a site that is never hit. It holds the format of a data probe's value, or its name carries information for
 * Tailgate: see src/trace/notes.ts. */
#define TG_KIND_NOTE_ 14

/* A flag in the format of a suspend or resume site. It means that the transaction was begun as a block. */
#define TG_OF_BLOCK_ 1
/* A flag in the format of a site that begins a transaction. It means that the event says when the transaction was due. */
#define TG_DATED_ 4

#define TG_JOIN_(a, b) TG_JOIN_NOW_(a, b)
#define TG_JOIN_NOW_(a, b) a##b
#define TG_UNIQUE_ TG_JOIN_(tg_block_, __COUNTER__)

/* "asm inline" keeps the long text of a probe from counting against inlining its function. */
#if (defined(__clang__) && __clang_major__ >= 11) || (!defined(__clang__) && __GNUC__ >= 9)
#define TG_ASM_ __asm__ __volatile__ __inline__
#else
#define TG_ASM_ __asm__ __volatile__
#endif

#if defined(__x86_64__)
#include "x86_64.h"
#else
#include "aarch64.h"
#endif
#include "values.h"

#define TG_EDGE_STUB_(guard, prepare, store) TG_CHECKING_STUB_(guard, prepare, "", store)

/* "?" puts a section in the COMDAT group of the function, so that the linker drops both together. */
#define TG_TEXT_(stubs)                                                                            \
  TG_IDLE_ ".Ltg_back%=:\n"                                                                        \
  ".pushsection tailgate_sites,\"aw?\",%%progbits\n"                                               \
  ".balign 64\n"                                                                                   \
  ".Ltg_site%=: .zero 40\n"                                                                        \
  ".long " TG_CODE_ ", .Ltg_edge%= - ., %c[tg_name] - ., %c[tg_file] - ., %c[tg_line]\n"           \
  ".byte %c[tg_kind], %c[tg_format], .Ltg_edge_fast%= - .Ltg_edge%=, .Ltg_edge%= - .Ltg_plain%=\n" \
  ".popsection\n"                                                                                  \
  ".pushsection .text.tailgate,\"ax?\",%%progbits\n"                                               \
  ".balign 64\n"                                                                                   \
  ".Ltg_plain%=:\n" stubs TG_DISPATCH_ ".popsection"

#define TG_SITE_(kind, name, format)                                                               \
  [tg_kind] "n"(kind), [tg_name] TG_SYMBOL_(name), [tg_file] TG_SYMBOL_(__FILE__),                 \
  [tg_line] "n"(__LINE__), [tg_format] "n"(format)

/* Emits a probe that marks a point. The plain stub only records an event. The edge stub also tracks which transactions
 * are open, and may call the runtime. This probe has both, because the config can make it a transaction's begin or
 * end. */
#define TG_PLAIN_(name)                                                                            \
  __extension__({                                                                                  \
    TG_ASM_(TG_TEXT_(TG_PLAIN_STUB_(TG_STORE_) TG_EDGE_STUB_("", "", TG_STORE_))                   \
            : : TG_SITE_(TG_KIND_PROBE_, name, 0) : TG_CLOBBERS_);                                 \
  })

#define TG_EDGE_(kind, name)                                                                       \
  __extension__({                                                                                  \
    TG_ASM_(TG_TEXT_(TG_EDGE_STUB_("", "", TG_STORE_)) : : TG_SITE_(kind, name, 0) : TG_CLOBBERS_);\
  })

#define TG_BEGIN_AT_(name, ns)                                                                     \
  __extension__({                                                                                  \
    TG_ASM_(TG_TEXT_(TG_CHECKING_STUB_("", "", TG_CHECK_SYNC_, TG_STORE_ID_))                      \
            : : [tg_low] "r"((uint64_t)(ns)), TG_SITE_(TG_KIND_BEGIN_, name, TG_DATED_) : TG_CLOBBERS_); \
  })

#define TG_SUSPEND_(name)                                                                          \
  __extension__({                                                                                  \
    tg_txn_id tg_id_ = 0;                                                                          \
    TG_ASM_(TG_TEXT_(TG_EDGE_STUB_("", "", TG_STORE_NEW_ID_))                                      \
            : [tg_low] "+r"(tg_id_) : TG_SITE_(TG_KIND_SUSPEND_, name, 0) : TG_CLOBBERS_);         \
    tg_id_;                                                                                        \
  })

#define TG_RESUME_(name, id)                                                                       \
  __extension__({                                                                                  \
    const tg_txn_id tg_resumed_ = (id);                                                            \
    TG_ASM_(TG_TEXT_(TG_EDGE_STUB_("", "", TG_STORE_ID_))                                          \
            : : [tg_low] "r"(tg_resumed_), TG_SITE_(TG_KIND_RESUME_, name, 0) : TG_CLOBBERS_);     \
  })

/* Emits one note for each value of a data probe, right after the probe's site. The note holds the value's format. */
#define TG_VALUE_NOTES_                                                                            \
  "\n.pushsection tailgate_sites,\"aw?\",%%progbits\n"                                             \
  ".irp tg_word, %c[tg_formats0], %c[tg_formats1], %c[tg_formats2], %c[tg_formats3]\n"             \
  ".irp tg_shift, 0, 8, 16, 24\n"                                                                  \
  ".if (\\tg_word >> \\tg_shift) & 255\n"                                                          \
  ".zero 48\n .long %c[tg_name] - ., %c[tg_file] - ., 0\n"                                         \
  ".byte %c[tg_note], (\\tg_word >> \\tg_shift) & 255, 0, 0\n"                                     \
  ".endif\n .endr\n .endr\n .popsection"

#define TG_DATA_(name, ...)                                                                        \
  __extension__({                                                                                  \
    TG_PACK_(__VA_ARGS__);                                                                         \
    TG_ASM_(TG_TEXT_(TG_PLAIN_STUB_(TG_STORE_DATA_) TG_EDGE_STUB_("", "", TG_STORE_DATA_))         \
            TG_VALUE_NOTES_                                                                        \
            : : [tg_low] TG_WORD_(tg_packed_.bits[0]), [tg_high] TG_WORD_(tg_packed_.bits[1]),     \
                [tg_formats0] "n"(TG_FORMATS_(0)), [tg_formats1] "n"(TG_FORMATS_(1)),              \
                [tg_formats2] "n"(TG_FORMATS_(2)), [tg_formats3] "n"(TG_FORMATS_(3)),              \
                [tg_note] "n"(TG_KIND_NOTE_), TG_SITE_(TG_KIND_DATA_, name, 0)                     \
            : TG_CLOBBERS_);                                                                       \
  })

/* Runs the statement that follows as a benchmark's body. The outer loop runs once for each batch. */
#define TG_BENCH_(name, bench, left)                                                               \
  for (struct tg_bench bench = {name, 0, 0, 0, 0, 0, 0, 0, 0}; tailgate_next_batch_v1(&bench);     \
       bench.is_timed ? TG_EDGE_(TG_KIND_END_, name) : (void)0)                                    \
    for (uint64_t left = (bench.is_timed ? TG_EDGE_(TG_KIND_BEGIN_, name) : (void)0, bench.batch); \
         left; left--, __extension__({ __asm__ __volatile__("" : : : "memory"); }))

#ifdef __cplusplus

#define TG_BLOCK_(kind, name, leave, variable)                                                     \
  TG_EDGE_(kind, name);                                                                            \
  struct TG_JOIN_(variable, _type) {                                                               \
    __attribute__((always_inline)) ~TG_JOIN_(variable, _type)() { TG_EDGE_(kind + 1, name); }      \
  } variable __attribute__((unused))

#else

/* A cleanup function cannot know its block's name. So the entry probe, when it is on, stores in `variable` the site id
 * under which the exit is to be recorded. */
#define TG_BLOCK_(kind, name, leave, variable)                                                     \
  uint64_t variable __attribute__((cleanup(leave), unused)) = __extension__({                      \
    uint64_t tg_exit_ = 0;                                                                         \
    TG_ASM_(TG_TEXT_(TG_EDGE_STUB_("", TG_NAME_EXIT_, TG_STORE_))                                  \
            : [tg_low] "+r"(tg_exit_) : TG_SITE_(kind, name, 0) : TG_CLOBBERS_);                   \
    tg_exit_;                                                                                      \
  })

#define TG_DEFINE_LEAVE_(function, kind)                                                           \
  extern __inline__ __attribute__((gnu_inline, always_inline)) void function(uint64_t *tg_exit_) { \
    TG_ASM_(TG_TEXT_(TG_EDGE_STUB_(TG_UNLESS_ZERO_, "", TG_STORE_EXIT_))                           \
            : : [tg_low] "r"(*tg_exit_), TG_SITE_(kind, "", 0) : TG_CLOBBERS_);                    \
  }
TG_DEFINE_LEAVE_(tg_leave_txn_, TG_KIND_TXN_LEAVE_)
TG_DEFINE_LEAVE_(tg_leave_scope_, TG_KIND_SCOPE_LEAVE_)

#endif

#ifdef __cplusplus
extern "C" {
#endif

/* An executable or shared library. Each one registers its sites with the runtime when it is loaded. */
struct tg_module {
  struct tg_module *next;
  char *sites, *sites_end;
  int users;
};

/* A micro-benchmark in progress. The caller sets its name, and zeroes the rest. */
struct tg_bench {
  const char *name;
  uint64_t batch, is_timed, count, done, began_ns, warmed_ns;
  double body_ns;
  uint64_t *times;
};

__attribute__((visibility("default"))) int tailgate_next_batch_v1(struct tg_bench *bench);
__attribute__((visibility("default"))) void tailgate_load_v1(struct tg_module *module);
__attribute__((visibility("default"))) void tailgate_unload_v1(struct tg_module *module);
__attribute__((visibility("default"))) int tailgate_allow_attach_v1(int waits);

#ifndef TAILGATE_RUNTIME_
extern char __start_tailgate_sites[] __attribute__((weak, visibility("hidden")));
extern char __stop_tailgate_sites[] __attribute__((weak, visibility("hidden")));
__attribute__((weak, visibility("hidden"))) struct tg_module tailgate_module;

/* Priority 101 is the earliest that a program may use, so probes already work in the program's static constructors. */
__attribute__((constructor(101))) static void tg_load_(void) {
  if (tailgate_module.users++) return;
  tailgate_module.sites = __start_tailgate_sites;
  tailgate_module.sites_end = __stop_tailgate_sites;
  tailgate_load_v1(&tailgate_module);
}

__attribute__((destructor(101))) static void tg_unload_(void) {
  if (!--tailgate_module.users) tailgate_unload_v1(&tailgate_module);
}
#endif

#ifdef __cplusplus
}
#endif
#endif
