// An HTTP server with no probes. Each request takes the work of many transactions.
#include <arpa/inet.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "work.h"

constexpr int TRANSACTIONS = 40;
constexpr char REPLY[] = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok";

int main() {
  const sockaddr_in address{AF_INET, htons(atoi(getenv("TAILGATE_PORT"))), {htonl(INADDR_LOOPBACK)}, {}};
  const int listener = socket(AF_INET, SOCK_STREAM, 0), poller = epoll_create1(0);
  if (bind(listener, (const sockaddr *)&address, sizeof address) || listen(listener, 64)) return 1;
  const auto watch = [&](int fd) {
    epoll_event event{EPOLLIN, {.fd = fd}};
    epoll_ctl(poller, EPOLL_CTL_ADD, fd, &event);
  };
  watch(listener);
  Work work;
  for (char request[4096];;) {
    epoll_event event;
    if (epoll_wait(poller, &event, 1, -1) < 1) continue;
    if (event.data.fd == listener) {
      watch(accept(listener, nullptr, nullptr));
    } else if (read(event.data.fd, request, sizeof request) > 0) {
      for (int i = 0; i < TRANSACTIONS; i++) work.transaction();
      send(event.data.fd, REPLY, sizeof REPLY - 1, MSG_NOSIGNAL);
    } else {
      close(event.data.fd);
    }
  }
}
