// Every counter is a formula over events. An event is the simplest.
import { TailgateError } from '../common/errors.js';
import { unique } from '../common/lists.js';
import { Unavailable } from './encoding.js';
import { namesIn, parseFormula, substitute, type Formula } from './formula.js';
import { genericEvent } from './generic.js';
import { METRICS, NODES, TOPDOWN, isNode, type Metric } from './metrics.js';
import type { Model } from './cpus/model.js';
import { modelOf } from './models.js';
import { withoutModifier } from './names.js';

/** An item of the config's `counters`. With neither `event` nor `formula`, the name says what it is. */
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
  /** Its names are events, as a user would write them. */
  formula: Formula;
}

/** A few formulas that each name the next twice would otherwise fill memory. */
const MOST_TERMS = 1000;

/** The requests, with `topdown` replaced by the nodes of this CPU. Where there are none, by level 1. */
export function withNodes(requests: CounterRequest[], cpuId: string): CounterRequest[] {
  const model = modelOf(cpuId);
  const nodes = Object.entries(NODES)
    .filter(([name]) => (model ? name in model.formulas : false))
    .map(([name]) => ({ name }));
  const all = requests.flatMap((request) => (request.name === TOPDOWN && model ? nodes : [request]));
  return unique(all.map(({ name }) => name)).flatMap((name) => all.find((each) => each.name === name) ?? []);
}

/** Throws Unavailable for a node that this CPU lacks. `requests` has the user's own names. */
export function counterOf(request: CounterRequest, requests: CounterRequest[], cpuId: string): Counter {
  const formula = expand(request.name, requests, cpuId);
  const isOwn = request.event !== undefined || request.formula !== undefined;
  const metric: Metric | undefined = isOwn
    ? undefined
    : isNode(request.name)
      ? NODES[request.name]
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

function expand(first: string, requests: CounterRequest[], cpuId: string): Formula {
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
    if (name === TOPDOWN || isNode(name)) return nodeFormula(name, cpuId);
    const metric = metricOf(name);
    return metric ? parseFormula(metric.formula) : name;
  };
  return meaning(first, []);
}

function nodeFormula(name: string, cpuId: string): Formula {
  const model = modelOf(cpuId);
  if (!model) {
    const tables = cpuId.startsWith('GenuineIntel')
      ? 'https://github.com/intel/perfmon, where mapfile.csv says which is for this CPU'
      : "tools/perf/pmu-events in Linux's source";
    throw new Unavailable(
      `Tailgate has no topdown model of this CPU (${cpuId}). You can count its events and write the formulas yourself: ` +
        `take its table of core events from ${tables}, and name that file under "perfmon" in tailgate.yml. \`tailgate events\` then lists them.`,
    );
  }
  if (name in model.formulas) return inModel(name, model);
  throw new Unavailable((isNode(name) && model.leftOut?.[name]) || `${model.name} has no event for it.`);
}

export function inModel(name: string, model: Model): Formula {
  const text = model.formulas[name];
  return text === undefined ? name : substitute(parseFormula(text), (term) => inModel(term, model));
}
