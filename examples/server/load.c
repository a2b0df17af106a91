/* Asks for quotes, and keeps a few requests in flight. */
#include "quote.h"

enum { REQUESTS = 50000, IN_FLIGHT = 8 };

int main(void) {
  const struct sockaddr_in address = own_address();
  const int server = new_socket();
  if (connect(server, (const struct sockaddr *)&address, sizeof address)) return 1;
  for (uint32_t sent = 0; sent < REQUESTS + IN_FLIGHT; sent++) {
    char reply[REPLY_BYTES];
    const struct request request = {sent * 7, 300 + sent % 300};
    if (sent >= IN_FLIGHT && recv(server, reply, sizeof reply, MSG_WAITALL) != sizeof reply) return 1;
    if (sent < REQUESTS && send(server, &request, sizeof request, 0) != sizeof request) return 1;
  }
  return 0;
}
