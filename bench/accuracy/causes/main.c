/* Runs feed.c on as many threads as its argument says. */
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <tailgate.h>

uint64_t handle(void), tidy(void);

static void *serve(void *none) {
  for (int i = 0; i < 5000; i++) {
    TG_TXN_BEGIN(Packet);
    handle();
    TG_TXN_END(Packet);
    tidy();
  }
  return none;
}

int main(int count, char **words) {
  pthread_t threads[8];
  const int others = count > 1 ? atoi(words[1]) - 1 : 0;
  for (int i = 0; i < others; i++) pthread_create(&threads[i], 0, serve, 0);
  serve(0);
  for (int i = 0; i < others; i++) pthread_join(threads[i], 0);
}
