// The topdown tree of this CPU. Levels 1 and 2 come from Tailgate's models, and the rest from perfmon's metrics file.
import { TailgateError } from '../common/errors.js';
import type { Model } from './cpus/model.js';
import { ANY_THREAD, Unavailable } from './encoding.js';
import { parseFormula, substitute, type Formula } from './formula.js';
import { NODES, TOPDOWN, isNode } from './metrics.js';
import { cpuField, cpuIdOf, modelOf } from './models.js';
import type { Sources } from './names.js';
import { formulaOf, type PerfmonMetric } from './perfmon-metrics.js';

export interface TopdownNode {
  name: string;
  parent: string | undefined;
  description: string;
  better?: 'higher';
  /** Returns the formula, over events, for the node's share of the core. Throws Unavailable if this CPU lacks it. */
  formula: () => Formula;
}

/** Normalises a node's name, so that `L3_Bound`, `l3-bound` and perf's `tma_l3_bound` are the same node. */
function plain(name: string): string {
  return name.toLowerCase().replaceAll('_', '-').replace(/^tma-/, '');
}

export class Topdown {
  readonly nodes: TopdownNode[];
  private readonly cpuId: string;
  private readonly model: Model | undefined;

  constructor(private readonly sources: Sources) {
    this.cpuId = cpuIdOf(sources.host, sources.core?.name);
    this.model = modelOf(this.cpuId);
    const own = Object.entries(NODES).map(([name, { parent, description, ...rest }]): TopdownNode => ({
      name,
      parent,
      description,
      better: 'better' in rest ? rest.better : undefined,
      formula: () => this.inModel(name),
    }));
    const deeper = (sources.table?.metrics ?? []).flatMap((metric): TopdownNode[] => {
      const { MetricName: name, ParentCategory: parent, BriefDescription: description } = metric;
      if (!parent || isNode(plain(name))) return [];
      return [
        {
          name,
          parent: isNode(plain(parent)) ? plain(parent) : parent,
          description,
          formula: () => this.fromPerfmon(metric),
        },
      ];
    });
    this.nodes = [...own, ...deeper];
  }

  /** Returns the node with a name. `page-faults` means the event, so its node is `Page_Faults` or `tma_page_faults`. */
  find(name: string): TopdownNode | undefined {
    return name === 'page-faults' ? undefined : this.nodes.find((node) => plain(node.name) === plain(name));
  }

  /** Returns the names of a node's children, without those that this CPU's model lacks. */
  childrenOf(name: string): string[] {
    const own = this.find(name)?.name;
    const children = this.nodes.filter(({ parent }) => own !== undefined && parent === own);
    return children.map((node) => node.name).filter((child) => !isNode(child) || this.isInModel(child));
  }

  /**
   * Returns the nodes that `topdown` stands for: levels 1 and 2. If this CPU has no model, it returns `topdown` itself,
   * which is then reported as unavailable.
   */
  get usual(): string[] {
    return this.model ? Object.keys(NODES).filter((name) => this.isInModel(name)) : [TOPDOWN];
  }

  private isInModel(name: string): boolean {
    return this.model !== undefined && name in this.model.formulas;
  }

  /** Returns the formula of one of the model's nodes or terms. */
  inModel(name: string): Formula {
    const { model, cpuId } = this;
    if (!model) {
      const tables = cpuId.startsWith('GenuineIntel')
        ? 'https://github.com/intel/perfmon, where mapfile.csv says which is for this CPU'
        : "tools/perf/pmu-events in Linux's source";
      throw new Unavailable(
        `Tailgate has no topdown model of this CPU (${cpuId}). You can count its events and write the formulas yourself: ` +
          `take its table of core events from ${tables}, and name that file under "perfmon" in tailgate.yml. \`tailgate events\` then lists them.`,
      );
    }
    if (!(name in model.formulas))
      throw new Unavailable((isNode(name) && model.leftOut?.[name]) || `${model.name} has no event for it.`);
    return expandTerm(name, model);
  }

  private fromPerfmon(metric: PerfmonMetric): Formula {
    const { misfit } = this.sources;
    if (misfit) throw new Unavailable(misfit);
    let formula: Formula;
    try {
      formula = formulaOf(metric, (name) => this.constantOf(name));
    } catch (error) {
      throw error instanceof TailgateError
        ? new Unavailable(`its entry in the metrics file ${error.message}.`)
        : error;
    }
    const counted = substitute(withSlots(formula), (event) => this.countable(event));
    return metric.UnitOfMeasure === 'percent' ? { operation: '/', left: counted, right: 100 } : counted;
  }

  /**
   * Returns the value of a constant in Intel's formulas. They divide clock ticks by the duration to get a frequency, so
   * the duration is given as one second.
   */
  private constantOf(name: string): number {
    const hasSmt = this.cpuId.endsWith(' smt');
    const constants: Record<string, number> = {
      HYPERTHREADING_ON: Number(hasSmt),
      THREADS_PER_CORE: hasSmt ? 2 : 1,
      DURATIONTIMEINMILLISECONDS: 1000,
      DURATIONTIMEINSECONDS: 1,
      // On x86, Linux gives twice the frequency of the time stamp counter in MHz as its BogoMIPS.
      SYSTEM_TSC_FREQ: (Number.parseFloat(cpuField(this.sources.host, 'bogomips')) / 2) * 1e6,
    };
    const value = Object.hasOwn(constants, name) ? constants[name] : undefined;
    if (value === undefined || Number.isNaN(value))
      throw new Unavailable(`its formula needs ${name}, which is not known here.`);
    return value;
  }

  /**
   * Returns a formula that counts an event of Intel's formulas over a short stretch of one thread, or throws
   * Unavailable.
   */
  private countable(event: string): Formula {
    if (/^TOPDOWN\.SLOTS(:perf_metrics)?$/.test(event)) return this.inModel('slots');
    if (event.startsWith('PERF_METRICS.')) return this.inModel(event);
    const [name] = event.split(':');
    const config = this.sources.table?.events.find((each) => each.name === name)?.encoding.config ?? 0n;
    if (event.startsWith('UNC_') || event.includes(':percore') || config & ANY_THREAD)
      throw new Unavailable(
        `it cannot be counted for one thread, because its event ${event} counts for a whole core or socket.` +
          (event.startsWith('UNC_') ? '' : ' Switch SMT off to count it.'),
      );
    return event;
  }
}

export function expandTerm(name: string, model: Model): Formula {
  const text = model.formulas[name];
  return text === undefined ? name : substitute(parseFormula(text), (term) => expandTerm(term, model));
}

/** Replaces each sum of the four parts of PERF_METRICS by the slots that they add up to, which takes fewer events. */
function withSlots(formula: Formula): Formula {
  if (typeof formula !== 'object') return formula;
  const termsOf = (part: Formula): Formula[] =>
    typeof part === 'object' && part.operation === '+'
      ? [...termsOf(part.left), ...termsOf(part.right)]
      : [part];
  const terms = termsOf(formula);
  const parts = ['FRONTEND_BOUND', 'BAD_SPECULATION', 'RETIRING', 'BACKEND_BOUND'];
  if (terms.length === parts.length && parts.every((part) => terms.includes(`PERF_METRICS.${part}`)))
    return 'TOPDOWN.SLOTS';
  return { ...formula, left: withSlots(formula.left), right: withSlots(formula.right) };
}
