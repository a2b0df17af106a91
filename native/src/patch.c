/* Switches a probe between its NOP and a jump to a stub, while other threads may be running it. */

static char *tg_resolve(int32_t *relative) { return (char *)((uintptr_t)relative + (uintptr_t)(intptr_t)*relative); }

/* Writes 1 or 4 bytes of machine code, and returns whether it could. The page stays executable throughout. */
__attribute__((no_sanitize("address", "thread")))
static bool tg_write_code(char *code, uint32_t value, size_t size) {
  if (!memcmp(code, &value, size)) return true;
  char *page = (char *)((uintptr_t)code & -(uintptr_t)sysconf(_SC_PAGESIZE));
  size_t span = (size_t)(code - page) + size;
  if (!mprotect(page, span, PROT_READ | PROT_WRITE | PROT_EXEC)) {
    typedef uint32_t __attribute__((aligned(1), may_alias)) unaligned_word;
    if (size == 1) *(volatile char *)code = (char)value;
    else *(volatile unaligned_word *)code = value;
    __builtin___clear_cache(code, code + size);
    /* This also interrupts the other threads' CPUs, so they see the writes in order. */
    mprotect(page, span, PROT_READ | PROT_EXEC);
    return true;
  }
  /* A policy that forbids writable code often still allows writes through /proc/self/mem, which debuggers use. */
  int fd = open("/proc/self/mem", O_WRONLY | O_CLOEXEC);
  bool written = fd >= 0 && pwrite(fd, &value, size, (off_t)(uintptr_t)code) == (ssize_t)size;
  if (fd >= 0) close(fd);
  return written;
}

/* Makes the probe jump to `stub`, or makes it idle again if `stub` is NULL. Returns false if the code cannot be
 * changed. */
static bool tg_patch(struct tg_site *site, char *stub) {
  if (stub) TG_STORE(site->target, (int32_t)(stub - (char *)site));
  TG_STORE(site->is_on, stub != NULL);
  /* A probe that was built with TAILGATE_NO_PATCH reads `target` and `is_on` itself. */
  if (!site->code) return true;
  char *code = tg_resolve(&site->code);
#if defined(__x86_64__)
  /* The jump's offset is changed only while the instruction is a NOP. A probe that is switched off gets back the offset
   * that it was linked with. */
  if (!stub && !tg_write_code(code + 2, 0x84, 1)) return false;
  char *aim = stub ? stub : tg_resolve(&site->edge_stub) - site->plain_bytes;
  return tg_write_code(code + 4, (uint32_t)(aim - (code + 8)), 4) && (!stub || tg_write_code(code + 2, 0x00, 1));
#else
  /* arm64 explicitly allows swapping a NOP and a B instruction while another thread is executing it. */
  const uint32_t nop = 0xd503201f, branch = 0x14000000;
  return tg_write_code(code, stub ? branch | ((uint32_t)((stub - code) / 4) & 0x3ffffff) : nop, 4);
#endif
}
