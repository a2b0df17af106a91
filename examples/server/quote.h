/* What the server and its load share. */
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

enum { REPLY_BYTES = 64 };

struct request {
  uint32_t symbol, quantity;
};

/* Tailgate gives each side a port of its own. */
static struct sockaddr_in own_address(void) {
  const char *port = getenv("TAILGATE_PORT");
  return (struct sockaddr_in){AF_INET, htons(port ? atoi(port) : 7000), {htonl(INADDR_LOOPBACK)}, {0}};
}

static int new_socket(void) {
  const int fd = socket(AF_INET, SOCK_STREAM, 0);
  setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
  return fd;
}
