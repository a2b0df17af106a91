import { z } from 'zod';
import { messageOf } from '../common/errors.js';
import { suggest } from '../common/suggest.js';
import { isOwn, type CounterRequest } from '../counters/counter.js';
import { namesIn, parseFormula } from '../counters/formula.js';
import { GENERIC_NAMES, genericEvent } from '../counters/generic.js';
import { METRIC_NAMES, TOPDOWN } from '../counters/metrics.js';
import { RAW_EVENT, withoutModifier } from '../counters/names.js';
import { GATE_KEYS, OPEN } from './limits.js';
import { keys, listOf, orShort, text } from './values.js';

/** The names that mean something on every machine. */
export const KNOWN_COUNTERS = [...GENERIC_NAMES, ...METRIC_NAMES];

const formula = text.transform((written, context) => {
  try {
    return parseFormula(written);
  } catch (error) {
    context.addIssue({ code: 'custom', message: messageOf(error) });
    return z.NEVER;
  }
});

const counter = orShort(
  'name',
  keys({
    name: text.describe('An event or a metric, or a label for one of the next two.'),
    event: text.optional().describe('The event that the label means.'),
    formula: formula.optional().describe('A formula of other counters.'),
    better: z.enum(['lower', 'higher']).optional().describe('Which way is better.'),
  }),
);

export const counters = listOf(counter)
  .transform((requests): CounterRequest[] => requests.map(inUsualCase))
  .superRefine((requests, context) => {
    requests.forEach((request, index) => {
      const message = problemOf(request, requests);
      if (message) context.addIssue({ code: 'custom', path: [index], message });
    });
  });

/** `IPC` is `ipc`. */
function inUsualCase(request: CounterRequest): CounterRequest {
  const known = [TOPDOWN, ...METRIC_NAMES].find((name) => name === request.name.toLowerCase());
  return known && !isOwn(request) ? { ...request, name: known } : request;
}

function problemOf(request: CounterRequest, all: CounterRequest[]): string | undefined {
  const { name, event, formula } = request;
  if (event !== undefined && formula !== undefined) return 'has both "event" and "formula". Keep one';
  if (['time', OPEN, TOPDOWN, ...GATE_KEYS].includes(name) && (name !== TOPDOWN || isOwn(request)))
    return `cannot be named "${name}", which has a meaning already`;
  if (all.some((other) => other !== request && other.name === name && (isOwn(other) || isOwn(request))))
    return `is one of two named "${name}"`;
  const labels = all.filter(isOwn).map((each) => each.name);
  const used = formula === undefined ? [event ?? name] : namesIn(formula);
  return used.map((each) => misspelling(each, event === undefined ? labels : [])).find(Boolean);
}

/** A name that is near none of these may be a maker's, which only the machine can tell. */
function misspelling(written: string, labels: string[]): string | undefined {
  const name = withoutModifier(written);
  const known = [TOPDOWN, ...KNOWN_COUNTERS, ...labels];
  if (/^[\w.-]+\/[^/]*$/.test(name))
    return `names "${name}", which lacks its last "/". In a list, a name with commas needs quotes`;
  if (
    known.includes(name) ||
    genericEvent(name) ||
    RAW_EVENT.test(name) ||
    /[./_]|^(mem|tx|el|topdown)-|^cycles-c?t$/.test(name) ||
    // The deeper nodes of topdown are known only from a metrics file.
    /^(l\d|dram|store|l3-miss)-bound$|^[A-Z]{2,4}$/.test(name)
  )
    return undefined;
  const joined = known.find(
    (each) => name.startsWith(`${each}-`) && known.includes(name.slice(each.length + 1)),
  );
  if (joined) return `names "${name}". To subtract, put spaces round the minus`;
  const hint = suggest(name, known);
  return hint && `names "${name}", which is no counter.${hint}`;
}
