// A program with something for every part of the explorer.
import { program } from './programs.js';

/**
 * Returns a program whose threads each handle `count` orders.
 * 1 order in 10 takes the route through Fill, and 1 in 500 stalls there for 20 ms.
 */
export function exchange({ match = 2000, count = 10_000, threads = 2 } = {}) {
  return program(
    `pthread_t threads[${threads}];
    REPEAT(${threads}) { pthread_create(&threads[i], 0, serve, 0); pthread_join(threads[i], 0); }`,
    `static void *serve(void *none) {
      REPEAT(${count}) {
        TG_TXN_SCOPE(Order);
        spin(1000);
        TG_PROBE(Match);
        { TG_SCOPE(Lookup); spin(${match}); { TG_SCOPE(Hash); spin(500); } }
        if (i % 10 == 9) { TG_DATA_PROBE(Fill, i); spin(i % 500 == 499 ? 20000000 : 20000); }
      }
      return none;
    }`,
  );
}

/** A name that tries the known ways to break out of its quoting in HTML, XML, Markdown or a spreadsheet. */
export const HOSTILE =
  '=1+1</script><img src=x onerror="document.title=`owned`"><!--]]>&amp;\'\u0001\ud800{0}[a](1);=2';
