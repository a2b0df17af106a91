/* The trampolines, through which a stub calls C. The compiler assumes that a probe changes only a few registers,
 * so a trampoline saves all the others. tailgate_trampoline first handles, cheaply, the hits that need no C:
 *   - The buffer has room, and the probe opens nothing, or opens something nested: the event is stored. But once half
 *     of the room is used, a nested transaction does call C for more, in case the outer one never ends. So does one
 *     that says when it was due.
 *   - The buffer has no room, and the probe belongs to a scope inside a transaction: the event is skipped.
 * Registers are used as in the stubs in ../include/tailgate/. Returning a cursor of 0 makes the stub skip the event. */

__attribute__((visibility("hidden"))) void tailgate_trampoline(void);
/* The trampoline for a run that reads counters. It calls tailgate_count, and saves only the registers that this
 * needs. */
__attribute__((visibility("hidden"))) void tailgate_counting_trampoline(void);
/* The trampoline for a probe with an injected delay. It calls tailgate_delay, which returns the event's time. */
__attribute__((visibility("hidden"))) void tailgate_delay_trampoline(void);

struct tg_hit {
  struct tg_buffer *buffer; /* NULL to skip the event */
  uint64_t ticks;
};

#define TG_FUNCTION(name, body)                                                                    \
  __asm__(".pushsection .text\n.balign 16\n.globl " name "\n.hidden " name "\n"                    \
          ".type " name ", %function\n" name ":\n" body ".size " name ", . - " name "\n.popsection")

_Static_assert(TG_KIND_SCOPE_ENTER_ == 5 && TG_KIND_SCOPE_LEAVE_ == 6 && TG_DATED_ == 4, "the assembly assumes this");
_Static_assert(offsetof(struct tg_site, kind) == 60 && offsetof(struct tg_site, format) == 61, "the assembly assumes this");

#if defined(__x86_64__)
#include <cpuid.h>

TG_FOR_ASM bool tailgate_has_xsave;

static void tg_prepare_trampoline(void) {
  unsigned a, b, c = 0, d;
  tailgate_has_xsave = __get_cpuid(1, &a, &b, &c, &d) && (c & bit_OSXSAVE);
}

/* Selects the registers that the C library may change: x87, SSE, AVX, AVX-512 and APX. They fit in 2,688 bytes. */
#define TG_XSAVE_MASK "mov $0x800e7, %eax\n xor %edx, %edx\n"

TG_FUNCTION("tailgate_trampoline",
    ".byte 0xf3, 0x0f, 0x1e, 0xfa\n" /* endbr64 */
    "push %rsi\n"
    "mov (%rcx), %rsi\n cmp 8(%rcx), %rsi\n jae 2f\n"
    "cmpq $0, 16(%r11)\n jle 1f\n"
    "testb $4, 61(%r11)\n jnz 3f\n"
    "mov 24(%rcx), %rsi\n and 8(%r11), %rsi\n jz 3f\n"
    "cmpb $5, 60(%r11)\n je 1f\n"
    "mov (%rcx), %rsi\n add %rsi, %rsi\n sub 16(%rcx), %rsi\n cmp 8(%rcx), %rsi\n jae 3f\n"
    "1: mov (%rcx), %r11\n pop %rsi\n ret\n"

    "2: movzbl 60(%r11), %esi\n sub $5, %esi\n cmp $1, %esi\n ja 3f\n"
    "mov 24(%rcx), %rsi\n shl $16, %rsi\n jz 3f\n"
    "mov 16(%r11), %rsi\n add %rsi, 24(%rcx)\n"
    "xor %r11d, %r11d\n pop %rsi\n ret\n"

    "3: push %rdi\n push %r8\n push %r9\n push %r10\n push %rax\n push %rdx\n"
    "push %rbp\n mov %rsp, %rbp\n sub $2688, %rsp\n and $-64, %rsp\n"
    "cmpb $0, tailgate_has_xsave(%rip)\n je 4f\n"
    "lea 512(%rsp), %rdi\n mov $8, %ecx\n xor %eax, %eax\n rep stosq\n" /* zero the xsave header */
    TG_XSAVE_MASK "xsave64 (%rsp)\n jmp 5f\n"
    "4: fxsave64 (%rsp)\n"
    "5: mov %r11, %rdi\n call tailgate_refill\n mov %rax, %rcx\n mov %rdx, %r11\n"
    "cmpb $0, tailgate_has_xsave(%rip)\n je 6f\n"
    TG_XSAVE_MASK "xrstor64 (%rsp)\n jmp 7f\n"
    "6: fxrstor64 (%rsp)\n"
    "7: leave\n pop %rdx\n pop %rax\n pop %r10\n pop %r9\n pop %r8\n pop %rdi\n"
    "test %r11, %r11\n jz 8f\n lfence\n rdtsc\n"
    "8: test %rcx, %rcx\n jnz 1b\n xor %r11d, %r11d\n pop %rsi\n ret\n");

TG_FUNCTION("tailgate_counting_trampoline",
    ".byte 0xf3, 0x0f, 0x1e, 0xfa\n"
    "push %rsi\n push %rdi\n push %r8\n push %r9\n push %r10\n"
    "push %rbp\n mov %rsp, %rbp\n and $-16, %rsp\n"
    "mov %r11, %rdi\n call tailgate_count\n mov %rax, %rcx\n"
    "leave\n pop %r10\n pop %r9\n pop %r8\n pop %rdi\n pop %rsi\n"
    "xor %r11d, %r11d\n test %rcx, %rcx\n jz 1f\n"
    "mov (%rcx), %r11\n lfence\n rdtsc\n"
    "1: ret\n");

TG_FUNCTION("tailgate_delay_trampoline",
    ".byte 0xf3, 0x0f, 0x1e, 0xfa\n"
    "push %rsi\n push %rdi\n push %r8\n push %r9\n push %r10\n"
    "push %rbp\n mov %rsp, %rbp\n and $-16, %rsp\n"
    "mov %r11, %rdi\n mov %eax, %esi\n shl $32, %rdx\n or %rdx, %rsi\n call tailgate_delay\n"
    "mov %rax, %rcx\n mov %edx, %eax\n shr $32, %rdx\n"
    "leave\n pop %r10\n pop %r9\n pop %r8\n pop %rdi\n pop %rsi\n"
    "xor %r11d, %r11d\n test %rcx, %rcx\n jz 1f\n mov (%rcx), %r11\n"
    "1: ret\n");

TG_LEAN static inline struct tg_buffer *tg_call_trampoline(const struct tg_site *site, struct tg_buffer *buffer) {
  register const void *cursor __asm__("r11") = site;
  __asm__ __volatile__("lea -128(%%rsp), %%rsp\n call tailgate_trampoline\n lea 128(%%rsp), %%rsp"
                       : "+r"(cursor), "+c"(buffer) : : "rax", "rdx", "cc", "memory");
  return cursor ? buffer : NULL;
}

#else

static void tg_prepare_trampoline(void) {}

#define TG_EACH_REGISTER(op)                                                                       \
  op " x0, x1, [sp, 16]\n" op " x2, x3, [sp, 32]\n" op " x4, x5, [sp, 48]\n"                       \
  op " x6, x7, [sp, 64]\n" op " x8, x9, [sp, 80]\n" op " x10, x11, [sp, 96]\n"                     \
  op " x12, x14, [sp, 112]\n" op " x15, x18, [sp, 128]\n" op " x29, x30, [sp]\n"                   \
  op " q0, q1, [sp, 144]\n" op " q2, q3, [sp, 176]\n" op " q4, q5, [sp, 208]\n"                    \
  op " q6, q7, [sp, 240]\n" op " q8, q9, [sp, 272]\n" op " q10, q11, [sp, 304]\n"                  \
  op " q12, q13, [sp, 336]\n" op " q14, q15, [sp, 368]\n" op " q16, q17, [sp, 400]\n"              \
  op " q18, q19, [sp, 432]\n" op " q20, q21, [sp, 464]\n" op " q22, q23, [sp, 496]\n"              \
  op " q24, q25, [sp, 528]\n" op " q26, q27, [sp, 560]\n" op " q28, q29, [sp, 592]\n"              \
  op " q30, q31, [sp, 624]\n"

TG_FUNCTION("tailgate_trampoline",
    "hint 34\n" /* bti c */
    "ldp x17, x13, [x16]\n cmp x17, x13\n b.hs 2f\n"
    "ldr x13, [x15, 16]\n cmp x13, 0\n b.le 1f\n"
    "ldrb w13, [x15, 61]\n tst w13, 4\n b.ne 3f\n"
    "ldr x13, [x15, 8]\n ldr x17, [x16, 24]\n tst x13, x17\n b.eq 3f\n"
    "ldrb w13, [x15, 60]\n cmp w13, 5\n b.eq 1f\n"
    "ldp x13, x17, [x16, 8]\n add x13, x13, x17\n ldr x17, [x16]\n cmp x13, x17, lsl 1\n b.ls 3f\n"
    "1: ldr x17, [x16]\n ret\n"

    "2: ldrb w13, [x15, 60]\n sub w13, w13, 5\n cmp w13, 1\n b.hi 3f\n"
    "ldr x17, [x16, 24]\n tst x17, 0xffffffffffff\n b.eq 3f\n"
    "ldr x13, [x15, 16]\n add x17, x17, x13\n str x17, [x16, 24]\n"
    "mov x17, 0\n ret\n"

    "3: sub sp, sp, 656\n" TG_EACH_REGISTER("stp")
    "mov x0, x15\n bl tailgate_refill\n mov x16, x0\n mov x13, x1\n"
    TG_EACH_REGISTER("ldp") "add sp, sp, 656\n"
    "cbz x13, 4f\n isb\n mrs x14, cntvct_el0\n"
    "4: cbnz x16, 1b\n mov x17, 0\n ret\n");

TG_FUNCTION("tailgate_counting_trampoline",
    "hint 34\n"
    "sub sp, sp, 656\n" TG_EACH_REGISTER("stp")
    "mov x0, x15\n bl tailgate_count\n mov x16, x0\n"
    TG_EACH_REGISTER("ldp") "add sp, sp, 656\n"
    "mov x17, 0\n cbz x16, 1f\n"
    "ldr x17, [x16]\n isb\n mrs x14, cntvct_el0\n"
    "1: ret\n");

TG_FUNCTION("tailgate_delay_trampoline",
    "hint 34\n"
    "sub sp, sp, 656\n" TG_EACH_REGISTER("stp")
    "mov x0, x15\n mov x1, x14\n bl tailgate_delay\n mov x16, x0\n mov x13, x1\n"
    TG_EACH_REGISTER("ldp") "add sp, sp, 656\n"
    "mov x14, x13\n mov x17, 0\n cbz x16, 1f\n ldr x17, [x16]\n"
    "1: ret\n");

TG_LEAN static inline struct tg_buffer *tg_call_trampoline(const struct tg_site *site, struct tg_buffer *buffer) {
  register const struct tg_site *x15 __asm__("x15") = site;
  register struct tg_buffer *x16 __asm__("x16") = buffer;
  register char *cursor __asm__("x17");
  __asm__ __volatile__("bl tailgate_trampoline" : "+r"(x16), "=r"(cursor) : "r"(x15) : "x13", "x14", "x30", "cc", "memory");
  return cursor ? x16 : NULL;
}

#endif
