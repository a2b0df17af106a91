// Expands a target's `matrix` into variants.
import { z } from 'zod';
import { unique } from '../common/lists.js';
import { suggest } from '../common/suggest.js';
import { problemAt, type Problem } from './problems.js';
import { anyText, isMap, section, writtenAs, type Path } from './values.js';

const MOST_VARIANTS = 256;
const PLACEHOLDER = /\$\{\{\s*matrix\.([\w-]+)\s*\}\}|\$\{matrix\.([\w-]+)\}/g;

const SCALAR = { type: ['string', 'number', 'boolean'] };

/** One dimension of a matrix, parsed into [label, value] pairs. In a list, each value is its own label. */
const dimension = writtenAs(
  z.preprocess(
    (value) => (isMap(value) ? Object.entries(value) : [value].flat().map((each) => [each, each])),
    z.array(z.tuple([anyText, anyText])).min(1, 'is empty'),
  ),
  () => ({
    anyOf: [
      { type: 'array', items: SCALAR },
      { type: 'object', additionalProperties: SCALAR },
    ],
  }),
);

export const matrix = section(z.record(z.string(), dimension));

/** A dimension with one of these names is the rate that a load offers, if each of its labels is a number such as `20k`. */
const RATE_NAME = /^(offered[-_]?)?(rate|load|rps|qps|tps)$/i;
const FACTORS: Record<string, number> = { '': 1, k: 1e3, K: 1e3, M: 1e6 };

/** The rate that a variant offers. `curve` is the suffix that the variants which differ only in their rates share. */
export interface Offered {
  rate: number;
  curve: string;
}

function rateIn(label: string): number {
  const [, number, suffix = ''] = /^([\d._]+) ?([kKM]?)(?:\/s)?$/.exec(label) ?? [];
  return Number(number?.replaceAll('_', '')) * (FACTORS[suffix] ?? 1);
}

function suffixOf(labels: string[]): string {
  return labels.length > 0 ? `[${labels.join(',')}]` : '';
}

/** Returns each variant of a target with its name suffix, such as `[clang,-O3]`. No matrix gives one variant. */
export function variantsOf<T extends { matrix: z.output<typeof matrix> }>(
  { matrix: written, ...target }: T,
  at: Path,
  problems: Problem[],
): [string, Omit<T, 'matrix'>, Offered?][] {
  const dimensions = Object.entries(written);
  const refuse = (message: string, under = ['matrix']): [] => {
    problems.push(problemAt([...at, ...under], message));
    return [];
  };
  const used = new Set<string>();
  for (const [key, value] of Object.entries(target))
    filled(value, (name) => {
      used.add(name);
      if (!Object.hasOwn(written, name))
        refuse(`uses matrix.${name}, which its matrix lacks.${suggest(name, Object.keys(written))}`, [key]);
      return '';
    });
  if (dimensions.length === 0) return [['', target]];
  for (const [name, values] of dimensions) {
    if (!used.has(name) && values.length > 1)
      refuse(`is not used, so its variants would be the same. Put \${{ matrix.${name} }} in a command`, [
        'matrix',
        name,
      ]);
    if (unique(values.map(([label]) => label)).length < values.length)
      refuse('has the same value twice. Remove one', ['matrix', name]);
  }
  if (dimensions.reduce((count, [, values]) => count * values.length, 1) > MOST_VARIANTS)
    return refuse(`makes more than ${MOST_VARIANTS} variants`);

  const combinations = dimensions.reduce<[string, string][][]>(
    (partial, [, values]) => partial.flatMap((start) => values.map((value) => [...start, value])),
    [[]],
  );
  const ofRate = dimensions.findIndex(
    ([name, values]) => RATE_NAME.test(name) && values.every(([label]) => rateIn(label) > 0),
  );
  return combinations.map((combination) => {
    const labels = combination.map(([label]) => label);
    return [
      suffixOf(labels),
      filled(target, (name) => combination[Object.keys(written).indexOf(name)]?.[1] ?? '') as Omit<
        T,
        'matrix'
      >,
      ofRate < 0
        ? undefined
        : { rate: rateIn(labels[ofRate] ?? ''), curve: suffixOf(labels.toSpliced(ofRate, 1)) },
    ];
  });
}

function filled(value: unknown, valueOf: (name: string) => string): unknown {
  if (typeof value === 'string')
    return value.replace(PLACEHOLDER, (_all, long?: string, short?: string) => valueOf(long ?? short ?? ''));
  if (Array.isArray(value)) return value.map((each) => filled(each, valueOf));
  if (!isMap(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, filled(each, valueOf)]));
}
