/* flood THREADS EVENTS [mixed]: hits probes back to back. A plain transaction has four. A mixed one
 * has eight, with a scope and a data probe, and is suspended and resumed. */
#include <tailgate.h>

#include <pthread.h>
#include <stdlib.h>

static long transactions;

static void *flood(void *unused) {
  for (long i = 0; i < transactions; i++) {
    TG_TXN_BEGIN(Order);
    TG_PROBE(Match);
    TG_PROBE(Publish);
    TG_TXN_END(Order);
  }
  return unused;
}

static void *flood_mixed(void *unused) {
  for (long i = 0; i < transactions; i++) {
    TG_TXN_BEGIN(Order);
    {
      TG_SCOPE(Lookup);
      TG_DATA_PROBE(Fill, i);
    }
    const tg_txn_id id = TG_TXN_SUSPEND(Queued);
    TG_TXN_RESUME(Worker, id);
    TG_PROBE(Publish);
    TG_TXN_END(Order);
  }
  return unused;
}

int main(int count, char **words) {
  pthread_t threads[64];
  const int wanted = count >= 3 ? atoi(words[1]) : 0, is_mixed = count > 3;
  if (wanted < 1 || wanted > 64) return 2;
  transactions = atol(words[2]) / (is_mixed ? 8 : 4) / wanted;
  for (int i = 0; i < wanted; i++) pthread_create(&threads[i], NULL, is_mixed ? flood_mixed : flood, NULL);
  for (int i = 0; i < wanted; i++) pthread_join(threads[i], NULL);
}
