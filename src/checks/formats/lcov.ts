// Reads lcov trace files, as geninfo(1) describes them. Records for the same source file are merged.
import { numberer, sum } from '../../common/lists.js';
import type { Input } from '../../harness/input.js';
import { shareOf, type CheckFormat } from '../format.js';

const KINDS = ['lines', 'functions', 'branches'] as const;
type Kind = (typeof KINDS)[number];

/**
 * The coverage of one source file: whether each line, function and branch was hit. `found` and `hit` are the stated
 * totals, which are used if the tool lists no items.
 */
type Coverage = Record<Kind, { items: Map<string, boolean>; found: number; hit: number }>;

const TOTALS: Partial<Record<string, [Kind, 'found' | 'hit']>> = {
  ...{ LF: ['lines', 'found'], FNF: ['functions', 'found'], BRF: ['branches', 'found'] },
  ...{ LH: ['lines', 'hit'], FNH: ['functions', 'hit'], BRH: ['branches', 'hit'] },
};

const ITEMS: Partial<Record<string, [Kind, RegExp]>> = {
  DA: ['lines', /^(?<id>\d+),(?<count>-?[\d.e+]+)(,.*)?$/],
  FN: ['functions', /^\d+,(\d+,)?(?<id>.+)$/],
  FNDA: ['functions', /^(?<count>-?[\d.e+]+),(?<id>.+)$/],
  FNA: ['functions', /^\d+,(?<count>[\d.e+]+),(?<id>.+)$/],
  BRDA: ['branches', /^(?<id>\d+,.+),(?<count>-|-?[\d.e+]+)$/],
};

export const lcov: CheckFormat = {
  read(inputs, locate) {
    const files = new Map<string, Coverage>();
    for (const input of inputs) add(input, files, locate);
    const figures = KINDS.flatMap((kind) => {
      const counts = Array.from(files, ([file, { [kind]: own }]) =>
        own.items.size > 0
          ? { file, found: own.items.size, hit: [...own.items.values()].filter(Boolean).length }
          : { file, ...own },
      );
      const [hit, found] = [sum(counts.map((each) => each.hit)), sum(counts.map((each) => each.found))];
      return [
        ...shareOf(kind, null, hit, found),
        ...counts.flatMap((each) => shareOf(kind, each.file, each.hit, each.found)),
      ];
    });
    if (figures.length === 0 && inputs[0])
      throw inputs[0].fault(undefined, 'it has no line of any source file');
    return { figures };
  },
};

function add(input: Input, files: Map<string, Coverage>, locate: (file: string) => string): void {
  let open: Coverage | undefined;
  let numbered = numberer();
  for (const [at, line] of input.lines.entries()) {
    const [, tag = line.trim(), rest = ''] = /^([A-Z]+):(.*)$/.exec(line.trim()) ?? [];
    if (tag === 'SF') {
      if (open) throw input.cutShort(at - 1);
      const empty = (): Coverage[Kind] => ({ items: new Map(), found: 0, hit: 0 });
      const file = locate(rest);
      numbered = numberer();
      files.set(file, (open = files.get(file) ?? { lines: empty(), functions: empty(), branches: empty() }));
    }
    if (tag === 'end_of_record') {
      if (open && Object.values(open).some(({ items, hit, found }) => items.size === 0 && hit > found))
        throw input.fault(at, 'this record has more hit than found');
      open = undefined;
    }
    if (!open || !/^[A-Z]+$/.test(tag)) continue;
    const [total, item] = [TOTALS[tag], ITEMS[tag]];
    if (total && !/^\s*\d{1,15}$/.test(rest)) throw input.cutShort(at);
    if (total) open[total[0]][total[1]] = Math.max(open[total[0]][total[1]], Number(rest));
    if (!item) continue;
    const { id, count } = item[1].exec(rest)?.groups ?? {};
    if (id === undefined) throw input.cutShort(at);
    const { items } = open[item[0]];
    // JavaScript allows two functions in a file to share a name, so repeated names are numbered.
    const key = item[0] === 'functions' ? numbered(`${tag}:${id}`).slice(tag.length) : id;
    items.set(key, items.get(key) === true || Number(count) > 0);
  }
  if (open) throw input.cutShort(input.lines.length - 1);
}
