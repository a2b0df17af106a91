/* A market feed handler. ../causes.js plants a slowdown after one of the comments that name a function. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { STEPS = 100, SLOTS = 4096 };

static __thread uint64_t draw = 7, table[SLOTS];
static __thread char packet[64];

static uint64_t decode(void) {
  uint64_t key = 0;
  for (int i = 0; i < 8; i++) key = key * 31 + (uint64_t)(packet[i] = (char)((draw = draw * 6364136223846793005 + 1) >> 56));
  /* decode */
  return key;
}

__attribute__((noinline)) static uint64_t lookup(uint64_t key) {
  uint64_t *slot = &table[key * 0x9e3779b97f4a7c15 >> 52];
  /* lookup */
  return *slot += key;
}

static uint64_t checksum(uint64_t sum) {
  for (int i = 0; i < 16; i++) sum = (sum << 5 | sum >> 59) ^ (uint64_t)packet[i];
  /* checksum */
  return sum;
}

uint64_t handle(void) {
  uint64_t sum = 0;
  for (int step = 0; step < STEPS; step++) sum += checksum(lookup(decode()));
  return sum;
}

/* Does the work between transactions, which the probes do not time. */
uint64_t tidy(void) {
  uint64_t sum = 0;
  for (int i = 0; i < 256; i++) sum = sum * 3 + table[i];
  /* tidy */
  return sum;
}
