/* Each transaction compresses STEPS short messages, and expands them again. */
#include <stdio.h>
#include <tailgate.h>

#include "zstd.h"

enum { MESSAGES = 64, BYTES = 160 };

int main(void) {
  static char messages[MESSAGES][BYTES], packed[2 * BYTES], unpacked[BYTES];
  for (int i = 0; i < MESSAGES; i++)
    snprintf(messages[i], BYTES, "{\"order\":%d,\"price\":%d,\"order_size\":%d,\"price_limit\":%d,\"side\":\"buy\"}",
             i * 7919, 1000 + i, i % 7, 2000 - i);
  ZSTD_CCtx *packer = ZSTD_createCCtx();
  ZSTD_DCtx *unpacker = ZSTD_createDCtx();
  for (int i = 0, next = 0; i < 600; i++) {
    TG_TXN_BEGIN(Batch);
    for (int step = 0; step < STEPS; step++) {
      const size_t size = ZSTD_compressCCtx(packer, packed, sizeof packed, messages[next++ % MESSAGES], BYTES, 3);
      if (ZSTD_decompressDCtx(unpacker, unpacked, BYTES, packed, size) != BYTES) return 1;
    }
    TG_TXN_END(Batch);
  }
  return 0;
}
