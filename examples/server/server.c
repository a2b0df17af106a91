/* A quoting server on loopback. Each request is a symbol and a quantity, and each reply is a price. */
#include <tailgate.h>

#include <stdio.h>

#include "quote.h"

enum { SYMBOLS = 256, LEVELS = 64 };

static struct level {
  uint32_t price, size;
} books[SYMBOLS][LEVELS];

/* Returns the cost of buying a quantity from the cheapest levels of a symbol's book. */
static uint64_t cost_of(struct request request) {
  uint64_t cost = 0;
  const struct level *level = books[request.symbol % SYMBOLS];
  for (uint32_t left = request.quantity, taken = 0; left > 0 && taken < LEVELS; level++, taken++) {
    const uint32_t size = left < level->size ? left : level->size;
    cost += (uint64_t)size * level->price;
    left -= size;
  }
  return cost;
}

static int quote(struct request request, char *reply) {
  TG_TXN_SCOPE(Quote);
  const uint64_t cost = cost_of(request);
  TG_PROBE(Reply);
  return snprintf(reply, REPLY_BYTES, "%u of %u cost %llu", request.quantity, request.symbol, (unsigned long long)cost);
}

int main(void) {
  for (uint32_t symbol = 0; symbol < SYMBOLS; symbol++)
    for (uint32_t level = 0; level < LEVELS; level++) books[symbol][level] = (struct level){100 + symbol + level, 10};

  const struct sockaddr_in address = own_address();
  const int listener = new_socket();
  if (bind(listener, (const struct sockaddr *)&address, sizeof address) || listen(listener, 1)) return 1;
  for (int client; (client = accept(listener, NULL, NULL)) >= 0; close(client)) {
    char reply[REPLY_BYTES] = "";
    for (struct request request; recv(client, &request, sizeof request, MSG_WAITALL) == sizeof request;)
      if (quote(request, reply) < 0 || send(client, reply, sizeof reply, MSG_NOSIGNAL) < 0) break;
  }
  return 1;
}
