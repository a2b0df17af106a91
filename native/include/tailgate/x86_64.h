/* The probes' machine code on x86-64. Include <tailgate.h>, not this file.
 *
 * In a stub, edx:eax holds the time, rcx the thread's struct tg_buffer, and r11 that buffer's cursor.
 * The offsets are those of struct tg_site and struct tg_buffer in src/runtime.h. */
#ifndef TAILGATE_X86_64_H
#define TAILGATE_X86_64_H

#define TG_SYMBOL_ "i"
#define TG_WORD_ "re"
#define TG_CLOBBERS_ "rax", "rcx", "rdx", "r11", "cc", "memory"

#ifdef TAILGATE_NO_PATCH
#define TG_IDLE_ "cmpl $0, .Ltg_site%=+36(%%rip)\n jne .Ltg_dispatch%=\n"
#define TG_DISPATCH_                                                                               \
  ".Ltg_dispatch%=: lea .Ltg_site%=(%%rip), %%rax\n"                                               \
  "movslq 32(%%rax), %%rdx\n add %%rdx, %%rax\n"                                                   \
  ".byte 0x3e\n jmp *%%rax\n" /* notrack */
#define TG_CODE_ "0"
#else
/* An idle probe is one 8-byte NOP. If its third byte is set to 0x00, it decodes as a 3-byte NOP and a jump. So a
 * one-byte store switches the probe on, which is safe while other threads are executing it. */
#define TG_IDLE_ ".Ltg_code%=: .byte 0x0f, 0x1f, 0x84, 0xe9\n .long .Ltg_plain%= - .Ltg_back%=\n"
#define TG_DISPATCH_ ""
#define TG_CODE_ ".Ltg_code%= - ."
#endif

#define TG_READ_                                                                                   \
  "rdtsc\n"                                                                                        \
  "movslq .Ltg_site%=(%%rip), %%rcx\n"                                                             \
  "mov %%fs:(%%rcx), %%rcx\n"                                                                      \
  "mov (%%rcx), %%r11\n"

#define TG_TICKS_ "mov %%eax, (%%r11)\n mov %%edx, 4(%%r11)\n"
#define TG_EVENT_ TG_TICKS_ "mov .Ltg_site%=+4(%%rip), %%eax\n mov %%rax, 8(%%r11)\n"
#define TG_ADVANCE_(bytes) "add $" #bytes ", %%r11\n mov %%r11, (%%rcx)\n"

#define TG_STORE_ TG_EVENT_ TG_ADVANCE_(16)
#define TG_STORE_EXIT_ TG_TICKS_ "mov %[tg_low], 8(%%r11)\n" TG_ADVANCE_(16)
#define TG_STORE_ID_ TG_EVENT_ "mov %[tg_low], 16(%%r11)\n" TG_ADVANCE_(32)
#define TG_STORE_NEW_ID_ "incq 32(%%rcx)\n mov 32(%%rcx), %[tg_low]\n" TG_STORE_ID_
#define TG_STORE_DATA_                                                                             \
  TG_EVENT_ "movq %[tg_low], 16(%%r11)\n movq %[tg_high], 24(%%r11)\n" TG_ADVANCE_(32)

#define TG_NAME_EXIT_ "mov .Ltg_site%=+4(%%rip), %k[tg_low]\n inc %[tg_low]\n"
#define TG_UNLESS_ZERO_ "test %[tg_low], %[tg_low]\n jz .Ltg_back%=\n"

#define TG_PLAIN_STUB_(store)                                                                      \
  "lfence\n" TG_READ_                                                                              \
  "cmp 8(%%rcx), %%r11\n"                                                                          \
  "jae .Ltg_back%=\n" store                                                                        \
  "jmp .Ltg_back%=\n"

/* Calls the runtime once a transaction is due after the time for the next reading of the clocks. */
#define TG_CHECK_SYNC_ "cmp 40(%%rcx), %[tg_low]\n jae .Ltg_refill%=\n"

#define TG_CHECKING_STUB_(guard, prepare, check, store)                                            \
  ".Ltg_edge%=:\n" guard "lfence\n"                                                                \
  ".Ltg_edge_fast%=:\n" guard prepare TG_READ_                                                     \
  "cmp 16(%%rcx), %%r11\n"                                                                         \
  "jae .Ltg_refill%=\n" check                                                                      \
  ".Ltg_store%=:\n" store                                                                          \
  "prefetcht0 512(%%r11)\n" /* so that no store inside a transaction waits for the TLB */          \
  "mov 24(%%rcx), %%rax\n"                                                                         \
  "and .Ltg_site%=+8(%%rip), %%rax\n"                                                              \
  "add .Ltg_site%=+16(%%rip), %%rax\n"                                                             \
  "mov %%rax, 24(%%rcx)\n"                                                                         \
  "jmp .Ltg_back%=\n"                                                                              \
  ".Ltg_refill%=:\n"                                                                               \
  "lea .Ltg_site%=(%%rip), %%r11\n"                                                                \
  "lea -128(%%rsp), %%rsp\n" /* past the red zone */                                               \
  "call *24(%%r11)\n"                                                                              \
  "lea 128(%%rsp), %%rsp\n"                                                                        \
  "test %%r11, %%r11\n"                                                                            \
  "jnz .Ltg_store%=\n"                                                                             \
  "jmp .Ltg_back%=\n"

#endif
