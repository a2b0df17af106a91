/* The probes' machine code on arm64. Include <tailgate.h>, not this file.
 *
 * In a stub, x14 holds the time, x15 the site, x16 the thread's struct tg_buffer, and x17 that buffer's cursor.
 * The offsets are those of struct tg_site and struct tg_buffer in src/runtime.h. */
#ifndef TAILGATE_AARCH64_H
#define TAILGATE_AARCH64_H

#define TG_SYMBOL_ "S"
#define TG_WORD_ "rZ"

/* The SVE registers are clobbered: the runtime saves only the low 128 bits of each vector register, and a system call
 * discards the rest. */
#ifdef __ARM_FEATURE_SVE
#define TG_SVE_CLOBBERS_                                                                           \
  "z0", "z1", "z2", "z3", "z4", "z5", "z6", "z7", "z8", "z9", "z10", "z11", "z12", "z13", "z14",   \
  "z15", "z16", "z17", "z18", "z19", "z20", "z21", "z22", "z23", "z24", "z25", "z26", "z27",       \
  "z28", "z29", "z30", "z31", "p0", "p1", "p2", "p3", "p4", "p5", "p6", "p7", "p8", "p9", "p10",   \
  "p11", "p12", "p13", "p14", "p15",
#else
#define TG_SVE_CLOBBERS_
#endif
#define TG_CLOBBERS_ TG_SVE_CLOBBERS_ "x13", "x14", "x15", "x16", "x17", "cc", "memory"

#ifdef TAILGATE_NO_PATCH
#define TG_IDLE_                                                                                   \
  "adrp x16, .Ltg_site%=\n add x16, x16, :lo12:.Ltg_site%=\n"                                      \
  "ldr x17, [x16, 32]\n tbz x17, 32, .Ltg_back%=\n" /* is_on and target, in one load */            \
  "add x16, x16, w17, sxtw\n br x16\n"
#define TG_LANDING_ "hint 36\n" /* bti j */
#define TG_CODE_ "0"
#else
/* The empty relocation keeps the stubs and the site alive under --gc-sections. */
#define TG_IDLE_ ".Ltg_code%=: .reloc ., R_AARCH64_NONE, .Ltg_plain%=\n nop\n"
#define TG_LANDING_ ""
#define TG_CODE_ ".Ltg_code%= - ."
#endif
#define TG_DISPATCH_ ""

#define TG_READ_                                                                                   \
  "mrs x14, cntvct_el0\n"                                                                          \
  "adrp x15, .Ltg_site%=\n"                                                                        \
  "add x15, x15, :lo12:.Ltg_site%=\n"                                                              \
  "ldrsw x16, [x15]\n"                                                                             \
  "mrs x17, tpidr_el0\n"                                                                           \
  "ldr x16, [x17, x16]\n"

#define TG_EVENT_ "ldr w13, [x15, 4]\n stp x14, x13, [x17]\n"
#define TG_ADVANCE_(bytes) "add x17, x17, " #bytes "\n str x17, [x16]\n"

#define TG_STORE_ TG_EVENT_ TG_ADVANCE_(16)
#define TG_STORE_EXIT_ "stp x14, %x[tg_low], [x17]\n" TG_ADVANCE_(16)
#define TG_STORE_ID_ TG_EVENT_ "str %x[tg_low], [x17, 16]\n" TG_ADVANCE_(32)
#define TG_STORE_NEW_ID_                                                                           \
  "ldr x13, [x16, 32]\n add %x[tg_low], x13, 1\n str %x[tg_low], [x16, 32]\n" TG_STORE_ID_
#define TG_STORE_DATA_ TG_EVENT_ "stp %x[tg_low], %x[tg_high], [x17, 16]\n" TG_ADVANCE_(32)

#define TG_NAME_EXIT_                                                                              \
  "adrp x13, .Ltg_site%=+4\n ldr w13, [x13, :lo12:.Ltg_site%=+4]\n add %x[tg_low], x13, 1\n"
/* Skips the stub if tg_low is 0. It jumps back with `b`, because the function may be out of a conditional branch's
 * range. */
#define TG_UNLESS_ZERO_ "cbnz %x[tg_low], . + 8\n b .Ltg_back%=\n"

#define TG_PLAIN_STUB_(store)                                                                      \
  TG_LANDING_ "isb\n" TG_LANDING_ TG_READ_                                                         \
  "ldp x17, x13, [x16]\n"                                                                          \
  "cmp x17, x13\n"                                                                                 \
  "b.hs .Ltg_full%=\n" store                                                                       \
  ".Ltg_full%=: b .Ltg_back%=\n"

/* Calls the runtime once a transaction is due after the time for the next reading of the clocks. */
#define TG_CHECK_SYNC_ "ldr x13, [x16, 40]\n cmp %x[tg_low], x13\n b.hs .Ltg_refill%=\n"

#define TG_CHECKING_STUB_(guard, prepare, check, store)                                            \
  ".Ltg_edge%=:\n" TG_LANDING_ guard "isb\n"                                                       \
  ".Ltg_edge_fast%=:\n" TG_LANDING_ guard prepare TG_READ_                                         \
  "ldr x17, [x16]\n"                                                                               \
  "ldr x13, [x16, 16]\n"                                                                           \
  "cmp x17, x13\n"                                                                                 \
  "b.hs .Ltg_refill%=\n" check                                                                     \
  ".Ltg_store%=:\n" store                                                                          \
  "prfm pstl1keep, [x17, 512]\n" /* so that no store inside a transaction waits for the TLB */     \
  "ldr x13, [x16, 24]\n"                                                                           \
  "ldp x14, x17, [x15, 8]\n"                                                                       \
  "and x13, x13, x14\n"                                                                            \
  "add x13, x13, x17\n"                                                                            \
  "str x13, [x16, 24]\n"                                                                           \
  "b .Ltg_back%=\n"                                                                                \
  ".Ltg_refill%=:\n"                                                                               \
  "str x30, [sp, -16]!\n"                                                                          \
  "ldr x13, [x15, 24]\n"                                                                           \
  "blr x13\n"                                                                                      \
  "ldr x30, [sp], 16\n"                                                                            \
  "cbnz x17, .Ltg_store%=\n"                                                                       \
  "b .Ltg_back%=\n"

#endif
