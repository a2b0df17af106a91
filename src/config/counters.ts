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

/** The counter names that are recognised on every machine. */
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
    name: text.describe('The name of an event or a metric, or your own label for `event` or `formula`.'),
    event: text.optional().describe('The event to count under this name.'),
    formula: formula.optional().describe('A formula that computes this counter from other counters.'),
    better: z.enum(['lower', 'higher']).optional().describe('Whether a lower or a higher value is better.'),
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

/** Returns the request with a built-in metric's name in lower case, so that `IPC` means `ipc`. */
function inUsualCase(request: CounterRequest): CounterRequest {
  const known = [TOPDOWN, ...METRIC_NAMES].find((name) => name === request.name.toLowerCase());
  return known && !isOwn(request) ? { ...request, name: known } : request;
}

function problemOf(request: CounterRequest, all: CounterRequest[]): string | undefined {
  const { name, event, formula } = request;
  if (event !== undefined && formula !== undefined) return 'has both "event" and "formula". Keep one';
  if (['time', OPEN, TOPDOWN, ...GATE_KEYS].includes(name) && (name !== TOPDOWN || isOwn(request)))
    return `cannot be named "${name}", which is a reserved name. Choose another`;
  if (all.some((other) => other !== request && other.name === name && (isOwn(other) || isOwn(request))))
    return `is one of two named "${name}". Rename one of them`;
  const labels = all.filter(isOwn).map((each) => each.name);
  const used = formula === undefined ? [event ?? name] : namesIn(formula);
  return used.map((each) => misspelling(each, event === undefined ? labels : [])).find(Boolean);
}

/**
 * Returns a message if a counter's name looks mistyped. A name that resembles no known name is accepted: it may be a
 * CPU vendor's event, which can only be checked on the machine.
 */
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
    // The deeper topdown nodes are defined only in a metrics file, so they cannot be checked here.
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
