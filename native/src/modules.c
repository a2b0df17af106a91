/* The runtime's entry points.
 *
 * An executable and each of its libraries may hold a copy of the runtime, which the dynamic
 * linker does not always unite. So each copy announces itself in an ELF note, and all of them
 * pass their work to the first. */

struct tg_runtime {
  void (*load)(struct tg_module *);
  void (*unload)(struct tg_module *);
  void (*stay_loaded)(void);
  int (*allow_attach)(int waits);
  struct tg_site *(*add_sites)(const char *, const char *, uint32_t, const uint8_t *, size_t);
  int (*next_batch)(struct tg_bench *);
};

static void tg_load(struct tg_module *module) {
  static bool has_started;
  const bool first = !__atomic_exchange_n(&has_started, true, __ATOMIC_RELAXED);
  const char *folder = first ? secure_getenv("TAILGATE_RECORDING") : NULL;
  const char *attach = first ? secure_getenv("TAILGATE_ATTACH") : NULL;
  if (folder && *folder) tg_stay_loaded();
  if (first) sched_getaffinity(0, sizeof tg_agent.cpus, &tg_agent.cpus);

  tg_acquire();
  module->next = tg_modules;
  tg_modules = module;
  if (folder && *folder) {
    tg_prepare_process();
    tg_start_recording(folder);
  }
  if (tg_is_recording) tg_switch_on(module);
  tg_release();
  if (attach && *attach && strcmp(attach, "0")) tg_allow_attach(!strcmp(attach, "wait"));
}

static void tg_unload(struct tg_module *module) {
  tg_acquire();
  for (struct tg_module **link = &tg_modules; *link; link = &(*link)->next) {
    if (*link != module) continue;
    *link = module->next;
    break;
  }
  tg_release();
}

TG_FOR_ASM const struct tg_runtime tailgate_runtime = {tg_load, tg_unload, tg_stay_loaded, tg_allow_attach, tg_add_sites, tg_next_batch};

#define TG_NOTE_NAME "Tailgate v1"
__asm__(".pushsection .note.tailgate, \"a\", %note\n"
        ".balign 4\n"
        ".long 12, 4, 1\n"
        ".asciz \"" TG_NOTE_NAME "\"\n"
        ".long tailgate_runtime - .\n"
        ".popsection");

struct tg_copy {
  const struct tg_runtime *runtime;
  const char *library; /* empty for the executable */
};

static int tg_find_note(struct dl_phdr_info *object, size_t size, void *found) {
  (void)size;
  for (const Elf64_Phdr *part = object->dlpi_phdr; part < object->dlpi_phdr + object->dlpi_phnum; part++) {
    if (part->p_type != PT_NOTE || part->p_align > 4) continue;
    char *at = (char *)(object->dlpi_addr + part->p_vaddr), *end = at + part->p_memsz;
    while (at + sizeof(Elf64_Nhdr) <= end) {
      const Elf64_Nhdr *note = (const Elf64_Nhdr *)(void *)at;
      char *name = at + sizeof *note, *value = name + ((note->n_namesz + 3) & ~3u);
      if (note->n_namesz == sizeof TG_NOTE_NAME && !memcmp(name, TG_NOTE_NAME, sizeof TG_NOTE_NAME)) {
        *(struct tg_copy *)found = (struct tg_copy){(void *)tg_resolve((int32_t *)(void *)value), object->dlpi_name};
        return 1;
      }
      at = value + ((note->n_descsz + 3) & ~3u);
    }
  }
  return 0;
}

static struct tg_copy tg_first_copy(void) {
  struct tg_copy copy = {&tailgate_runtime, ""};
  dl_iterate_phdr(tg_find_note, &copy);
  return copy;
}

/* Keeps dlclose from unmapping the copy of the runtime that is in charge. dlopen is looked up with dlsym, because a
 * direct reference to it makes every static link warn. */
static void tg_stay_loaded(void) {
  const char *library = tg_first_copy().library;
  if (!library || !*library || !dlsym) return;
  void *(*open_library)(const char *, int);
  void *symbol = dlsym(RTLD_DEFAULT, "dlopen");
  memcpy(&open_library, &symbol, sizeof symbol);
  if (open_library) open_library(library, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
}

static const struct tg_runtime *tg_owner(void) {
  const struct tg_runtime *owner = tg_first_copy().runtime;
  if (owner != &tailgate_runtime) owner->stay_loaded();
  return owner;
}

void tailgate_load_v1(struct tg_module *module) { tg_owner()->load(module); }
void tailgate_unload_v1(struct tg_module *module) { tg_first_copy().runtime->unload(module); }
int tailgate_allow_attach_v1(int waits) { return tg_owner()->allow_attach(waits); }

int tailgate_next_batch_v1(struct tg_bench *bench) {
  /* The result of tg_owner is cached, because finding it takes longer than a batch does. */
  static const struct tg_runtime *owner;
  if (!TG_LOAD(owner)) TG_STORE(owner, tg_owner());
  return TG_LOAD(owner)->next_batch(bench);
}

TG_EXPORT struct tg_site *tailgate_add_sites_v1(const char *name, const char *file, uint32_t line, const uint8_t *roles, size_t count);
struct tg_site *tailgate_add_sites_v1(const char *name, const char *file, uint32_t line, const uint8_t *roles, size_t count) {
  return tg_owner()->add_sites(name, file, line, roles, count);
}
