import { BUILD, config, program } from './programs.js';

const SOCKETS = `#include <arpa/inet.h>
#include <netinet/tcp.h>
static int open_socket(struct sockaddr_in *address) {
  int fd = socket(AF_INET, SOCK_STREAM, 0), on = 1;
  setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  *address = (struct sockaddr_in){AF_INET, htons(atoi(getenv("TAILGATE_PORT"))), {htonl(INADDR_LOOPBACK)}};
  return fd;
}`;

export const REQUESTS = 300;

/** Returns an echo server that is slow to start, so that a load fails unless Tailgate waits for the server. */
export function echoServer({ work = 20_000, setup = '', each = '' } = {}) {
  return program(
    `struct sockaddr_in address; int listener = open_socket(&address); char byte;
    ${setup}
    usleep(100000);
    if (bind(listener, (struct sockaddr *)&address, sizeof address) || listen(listener, 1)) return 3;
    puts("listening now"); fflush(stdout);
    for (long served = 0;;) {
      int fd = accept(listener, 0, 0);
      while (read(fd, &byte, 1) == 1) {
        { TG_TXN_SCOPE(Request); TG_PROBE(Work); spin(${work}); served++; ${each} }
        if (write(fd, &byte, 1) != 1) break;
      }
      close(fd);
    }`,
    SOCKETS,
  );
}

const LOAD = program(
  `struct sockaddr_in address; int fd = open_socket(&address); char byte = 0;
  if (connect(fd, (struct sockaddr *)&address, sizeof address)) return 4;
  REPEAT(${REQUESTS}) { TG_TXN_SCOPE(OfTheLoad); if (write(fd, &byte, 1) != 1 || read(fd, &byte, 1) != 1) return 5; }`,
  SOCKETS,
);

export function serviceProject(source, target = {}) {
  const build = `${BUILD} && ${BUILD.replaceAll('app', 'load')}`;
  const settings = {
    target: { build, service: './app', run: './load', artifacts: ['app', 'load'], ...target },
  };
  return { 'app.c': source, 'load.c': LOAD, 'tailgate.yml': config(settings), '.gitignore': 'app\nload\n' };
}
