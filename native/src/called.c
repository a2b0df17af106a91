/* Called probes, for languages that cannot use the header's stubs. A called site has no code of its own: the program
 * checks `is_on`, and then calls a function here. That function does what a stub does. Like a stub, it uses only the
 * site, so it works whichever copy of the runtime is in charge. */

/* The flags in a called site's `target` field. Bits 8 and up of that field hold the number of the recording. */
enum { TG_CALLED_FAST = 1, TG_CALLED_PLAIN = 2 };

__attribute__((noinline, cold)) static struct tg_hit tg_refill_called(const struct tg_site *site, struct tg_hit hit) {
#if defined(__x86_64__)
  register const void *cursor __asm__("r11") = site;
  uint32_t low = (uint32_t)hit.ticks, high = (uint32_t)(hit.ticks >> 32);
  __asm__ __volatile__("lea -128(%%rsp), %%rsp; call *24(%%r11); lea 128(%%rsp), %%rsp"
                       : "+r"(cursor), "+c"(hit.buffer), "+a"(low), "+d"(high) : : "cc", "memory");
  return (struct tg_hit){cursor ? hit.buffer : NULL, (uint64_t)high << 32 | low};
#else
  register uint64_t ticks __asm__("x14") = hit.ticks;
  register const struct tg_site *own __asm__("x15") = site;
  register struct tg_buffer *buffer __asm__("x16") = hit.buffer;
  register char *cursor __asm__("x17") = hit.buffer->cursor;
  __asm__ __volatile__("ldr x13, [x15, 24]; blr x13"
                       : "+r"(ticks), "+r"(own), "+r"(buffer), "+r"(cursor) : : TG_SVE_CLOBBERS_ "x13", "x30", "cc", "memory");
  return (struct tg_hit){cursor ? buffer : NULL, ticks};
#endif
}

/* Records one hit of a called site. If `is_suspend` is true, it returns the id of the suspended transaction. */
__attribute__((always_inline)) static inline uint64_t tg_record_called(const struct tg_site *site, bool has_value,
                                                                      bool is_suspend, bool is_dated, uint64_t low,
                                                                      uint64_t high) {
  struct tg_hit hit;
  const int32_t way = site->target;
#if defined(__x86_64__)
  if (!(way & TG_CALLED_FAST)) __asm__ __volatile__("lfence" : : : "memory");
  hit.ticks = __builtin_ia32_rdtsc();
  __asm__ __volatile__("mov %%fs:(%1), %0" : "=r"(hit.buffer) : "r"((int64_t)site->tls_offset));
#else
  if (!(way & TG_CALLED_FAST)) __asm__ __volatile__("isb" : : : "memory");
  __asm__ __volatile__("mrs %0, cntvct_el0" : "=r"(hit.ticks));
  hit.buffer = *(struct tg_buffer *volatile *)(void *)((char *)__builtin_thread_pointer() + site->tls_offset);
#endif
  if (way & TG_CALLED_PLAIN) {
    if (hit.buffer->cursor >= hit.buffer->limit) return 0;
  } else if (__builtin_expect(hit.buffer->cursor >= hit.buffer->soft || (is_dated && low >= hit.buffer->next_sync_ns), 0)) {
    hit = tg_refill_called(site, hit);
    if (!hit.buffer) return 0;
  }
  uint64_t *slots = (uint64_t *)(void *)hit.buffer->cursor;
  /* A detach can make the cursor zero at any moment. */
  if (!slots) return 0;
  if (is_suspend) low = ++hit.buffer->last_txn_id;
  slots[0] = hit.ticks;
  slots[1] = site->id;
  if (has_value) slots[2] = low, slots[3] = high;
  /* The event must be fully written before the cursor moves, or Tailgate could read half of it, as after a crash. */
  __atomic_signal_fence(__ATOMIC_RELEASE);
  hit.buffer->cursor = (char *)(slots + (has_value ? 4 : 2));
  __builtin_prefetch(slots + 64, 1);
  hit.buffer->open = (hit.buffer->open & site->keep) + (uint64_t)site->add;
  return low;
}

TG_EXPORT void tailgate_hit_v1(const struct tg_site *site);
TG_EXPORT void tailgate_hit_with_v1(const struct tg_site *site, uint64_t low, uint64_t high);
TG_EXPORT void tailgate_hit_at_v1(const struct tg_site *site, uint64_t due_ns);
TG_EXPORT uint64_t tailgate_suspend_v1(const struct tg_site *site);

void tailgate_hit_v1(const struct tg_site *site) { tg_record_called(site, false, false, false, 0, 0); }
void tailgate_hit_with_v1(const struct tg_site *site, uint64_t low, uint64_t high) { tg_record_called(site, true, false, false, low, high); }
void tailgate_hit_at_v1(const struct tg_site *site, uint64_t due_ns) { tg_record_called(site, true, false, true, due_ns, 0); }
uint64_t tailgate_suspend_v1(const struct tg_site *site) { return tg_record_called(site, true, true, false, 0, 0); }

static void tg_switch_called_on(struct tg_site *site) {
  site->target = (int32_t)(tg_settings.recordings % 65536 << 8) | (tg_settings.fast_clock ? TG_CALLED_FAST : 0) |
                 (tg_takes_plain_stub(site) ? TG_CALLED_PLAIN : 0);
  TG_STORE(site->is_on, 1);
}

static void tg_load(struct tg_module *module);

/* Makes `count` called sites for a name that is known only at run time. `roles` holds a kind and a format for each
 * site. The sites are never freed. Returns NULL if there is no memory. */
static struct tg_site *tg_add_sites(const char *name, const char *file, uint32_t line, const uint8_t *roles, size_t count) {
  const uint64_t start = tg_ticks();
  const size_t name_bytes = strlen(name) + 1, file_bytes = strlen(file) + 1;
  const size_t bytes = count * sizeof(struct tg_site) + sizeof(struct tg_module) + name_bytes + file_bytes;
  tg_acquire();
  struct tg_site *sites = tg_allocate(bytes);
  tg_release();
  if (!sites) return NULL;
  struct tg_module *module = (struct tg_module *)(void *)(sites + count);
  char *own_name = memcpy(module + 1, name, name_bytes), *own_file = memcpy(own_name + name_bytes, file, file_bytes);
  for (struct tg_site *site = sites; site < sites + count; site++) {
    site->name = (int32_t)(own_name - (char *)&site->name);
    site->file = (int32_t)(own_file - (char *)&site->file);
    site->line = line;
    site->kind = *roles++;
    site->format = *roles++;
    site->plain_bytes = site->kind == TG_KIND_PROBE_ || site->kind == TG_KIND_DATA_;
  }
  *module = (struct tg_module){NULL, (char *)sites, (char *)module, 1};
  tg_load(module);

  /* The caller may be inside a transaction, so mark the time spent here as a wait, which Tailgate subtracts. */
  struct tg_ring *ring = tg_enter_ring();
  if (!ring) return sites;
  if (ring->buffer->open && ring->buffer->cursor < ring->buffer->limit) tg_mark(ring, TG_MARK_WAIT, tg_ticks() - start, 0);
  TG_STORE(ring->state, TG_RING_IDLE);
  return sites;
}
