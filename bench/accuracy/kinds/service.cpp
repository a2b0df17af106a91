// A server on loopback. With the argument "load" it is the client instead, and keeps a few requests in flight.
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <tailgate.h>
#include <unistd.h>

#include "work.h"

constexpr int COUNT = 1500, IN_FLIGHT = 4;

int main(int count, char **) {
  const sockaddr_in address{AF_INET, htons(atoi(getenv("TAILGATE_PORT"))), {htonl(INADDR_LOOPBACK)}, {}};
  int fd = socket(AF_INET, SOCK_STREAM, 0), on = 1;
  setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  char byte = 0;
  if (count > 1) {
    if (connect(fd, (const sockaddr *)&address, sizeof address)) return 1;
    for (int i = 0; i < COUNT + IN_FLIGHT; i++)
      if ((i >= IN_FLIGHT && read(fd, &byte, 1) != 1) || (i < COUNT && write(fd, &byte, 1) != 1)) return 1;
    return 0;
  }
  if (bind(fd, (const sockaddr *)&address, sizeof address) || listen(fd, 1)) return 1;
  Work work;
  for (const int client = accept(fd, nullptr, nullptr); read(client, &byte, 1) == 1;) {
    TG_TXN_BEGIN(Request);
    work.transaction();
    TG_TXN_END(Request);
    if (write(client, &byte, 1) != 1) return 1;
  }
  pause();
}
