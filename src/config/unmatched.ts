// Finds the probe names and patterns in a config that match nothing. Such a typo would leave something ungated.
import { groupBy, unique } from '../common/lists.js';
import { matches } from '../common/pattern.js';
import { suggest } from '../common/suggest.js';
import { configFor, type Config } from './schema.js';

/** The probe names in a target's program, including those of probes that are switched off. */
export interface Names {
  target: string;
  head: string[];
  /** The transactions that macros in head's code define, as opposed to those that the config defines. */
  transactions: string[];
  /** The names in the base's program. It is absent if no base was run. */
  base?: string[];
}

interface Use {
  /** The warning to give if the name matches nothing. It says where in the config the name is. */
  what: string;
  name: string;
  isMatched: boolean;
  known: string[];
}

/**
 * Returns a warning for each name that matches nothing, and for each transaction that is defined twice. A name that
 * several targets share needs to match in only one of them.
 */
export function unmatchedNames(config: Config, all: Names[]): string[] {
  const uses = all.flatMap((names) => usesOf(configFor(config, names.target), names));
  const unmatched = [...groupBy(uses, ({ what }) => what)].flatMap(([what, same]) => {
    if (same.some(({ isMatched }) => isMatched)) return [];
    const hint = suggest(
      same[0]?.name.replace(/[*?]/g, '') ?? '',
      unique(same.flatMap(({ known }) => known)),
    );
    return `${what}.${hint || ' `tailgate probes` lists the names.'}`;
  });
  const doubled = all.flatMap(({ target, transactions }) =>
    Object.keys(configFor(config, target).transactions)
      .filter((name) => transactions.includes(name))
      .map(
        (name) =>
          `Both the program and "transactions" in the config make a transaction named ${name}, so their figures are mixed. Rename one.`,
      ),
  );
  return unique([...unmatched, ...doubled]);
}

function usesOf({ probes, transactions, renamed }: Config, { head, base }: Names): Use[] {
  const defined = Object.keys(transactions);
  const use = (what: string, name: string, known: string[], isMatched = known.includes(name)): Use => ({
    what,
    name,
    known,
    isMatched,
  });
  return [
    ...probes.map((written) => {
      const pattern = written.replace(/^!/, '');
      const isMatched = [...head, ...defined].some((name) => matches(pattern, name));
      return use(`The pattern "${written}" under "probes" matches no probe`, pattern, head, isMatched);
    }),
    ...Object.entries(transactions).flatMap(([name, { from, to }]) =>
      unique([from, to]).map((probe) =>
        use(
          `The transaction ${name} needs the probe "${probe}", which the program does not have`,
          probe,
          head,
        ),
      ),
    ),
    // Once a rename is merged, the base has the new name. The entry may stay in the config without a warning.
    ...Object.entries(base ? renamed : {}).flatMap(([from, to]) => [
      use(`"renamed" has the new name "${to}", which head does not have`, to, [...head, ...defined]),
      use(
        `"renamed" has the old name "${from}", which the base does not have`,
        from,
        base ?? [],
        base?.includes(from) || base?.includes(to),
      ),
    ]),
  ];
}
