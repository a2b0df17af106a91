/* Each transaction looks up STEPS ranges of an indexed table in memory. */
#include <tailgate.h>

#include "sqlite3.h"

int main(void) {
  sqlite3 *db;
  sqlite3_stmt *query;
  if (sqlite3_open(":memory:", &db) ||
      sqlite3_exec(db,
                   "CREATE TABLE orders(id INTEGER PRIMARY KEY, price, size); CREATE INDEX by_price ON orders(price);"
                   "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 2000)"
                   "INSERT INTO orders SELECT i, i * 7919 % 2000, i % 97 FROM n",
                   0, 0, 0) ||
      sqlite3_prepare_v2(db, "SELECT sum(size) FROM orders WHERE price BETWEEN ?1 AND ?1 + 2", -1, &query, 0))
    return 1;
  for (unsigned i = 0, draw = 1; i < 1000; i++) {
    TG_TXN_BEGIN(Query);
    for (int step = 0; step < STEPS; step++) {
      sqlite3_bind_int(query, 1, (int)((draw = draw * 1103515245 + 12345) >> 16) % 1990);
      if (sqlite3_step(query) != SQLITE_ROW) return 1;
      sqlite3_reset(query);
    }
    TG_TXN_END(Query);
  }
  return 0;
}
