// Resolves the counters that a user asks for. Each is a formula over events, and the simplest is a single event.
import { TailgateError } from '../common/errors.js';
import { unique } from '../common/lists.js';
import { namesIn, parseFormula, substitute, type Formula } from './formula.js';
import { genericEvent } from './generic.js';
import { METRICS, TOPDOWN, type Metric } from './metrics.js';
import { withoutModifier } from './names.js';
import type { Topdown } from './topdown.js';

/** An item of the config's `counters`. Without `event` or `formula`, `name` is a known event, metric or topdown node. */
export interface CounterRequest {
  name: string;
  event?: string;
  formula?: Formula;
  better?: 'lower' | 'higher';
}

export interface Counter {
  name: string;
  unit: 'count' | 'ns' | 'bytes' | Metric['unit'];
  better: 'lower' | 'higher';
  /** The formula that computes the counter. Every name in it is an event, spelled as a user would write it. */
  formula: Formula;
}

/** The most terms in an expanded formula. A few formulas that each use the next twice would otherwise fill memory. */
const MOST_TERMS = 1000;

/** Returns the requests with `topdown` replaced by this CPU's first two levels, and each named node's children added. */
export function withNodes(requests: CounterRequest[], topdown: Topdown): CounterRequest[] {
  const isNamed = (node: string): boolean =>
    requests.some((request) => !isOwn(request) && topdown.find(request.name)?.name === node);
  const all = requests.flatMap((request): CounterRequest[] => {
    if (request.name === TOPDOWN) return topdown.usual.map((name) => ({ name }));
    const children = isOwn(request)
      ? []
      : topdown.childrenOf(request.name).filter((child) => !isNamed(child));
    return [request, ...children.map((name) => ({ name }))];
  });
  return unique(all.map(({ name }) => name)).flatMap((name) => all.find((each) => each.name === name) ?? []);
}

/** Returns whether the user defined the counter with `event` or `formula`, so that its name is only a label. */
export function isOwn({ event, formula }: CounterRequest): boolean {
  return event !== undefined || formula !== undefined;
}

/**
 * Resolves a request to a counter, looking up user-defined names in `requests`. Throws Unavailable for a topdown node
 * that this CPU lacks.
 */
export function counterOf(request: CounterRequest, requests: CounterRequest[], topdown: Topdown): Counter {
  const formula = expand(request.name, requests, topdown);
  const node = topdown.find(request.name);
  const metric: Omit<Metric, 'description'> | undefined = isOwn(request)
    ? undefined
    : node
      ? { unit: 'share', better: node.better }
      : metricOf(request.name);
  const unit =
    typeof formula === 'string' ? (genericEvent(withoutModifier(formula))?.unit ?? 'count') : 'ratio';
  return {
    name: request.name,
    unit: metric?.unit ?? unit,
    better: request.better ?? metric?.better ?? 'lower',
    formula,
  };
}

export function eventsOf({ formula }: Counter): string[] {
  return unique(namesIn(formula));
}

function metricOf(name: string): (typeof METRICS)[string] | undefined {
  return Object.hasOwn(METRICS, name) ? METRICS[name] : undefined;
}

function expand(first: string, requests: CounterRequest[], topdown: Topdown): Formula {
  let terms = 0;
  const meaning = (name: string, within: string[]): Formula => {
    if (within.includes(name))
      throw new TailgateError(
        `The formula of the counter ${name} needs itself: ${[...within, name].join(' → ')}.`,
      );
    if (++terms > MOST_TERMS)
      throw new TailgateError(`The formula of the counter ${first} has over ${MOST_TERMS} terms.`);
    const own = requests.find((request) => request.name === name);
    if (own?.event !== undefined) return own.event;
    if (own?.formula !== undefined)
      return substitute(own.formula, (inner) => meaning(inner, [...within, name]));
    const node = topdown.find(name);
    if (node ?? name === TOPDOWN) return node ? node.formula() : topdown.inModel(name);
    const metric = metricOf(name);
    return metric ? parseFormula(metric.formula) : name;
  };
  return meaning(first, []);
}
