import pc from 'picocolors';
import { anyWorkspace } from '../config/workspace.js';
import { groupBy, unique } from '../common/lists.js';
import { suggest } from '../common/suggest.js';
import { KNOWN_COUNTERS } from '../config/counters.js';
import { listCounters, type Listed } from '../counters/list.js';
import { cpuIdOf, modelOf } from '../counters/models.js';
import { trialBy } from '../counters/tester.js';
import { counterSources, perfmonFile } from '../collect/counters.js';
import { preferredCores } from '../runner/cpus.js';
import { prepareToolchain } from '../runner/toolchain.js';
import { renderJson } from '../report/json.js';
import { printable } from '../report/style.js';
import { alignColumns } from '../report/table.js';
import { type Options, type Status } from './options.js';
import { deliver, log } from './terminal.js';

export async function eventsCommand(
  words: string[],
  options: Options & { perfmon?: string },
): Promise<Status> {
  const workspace = await anyWorkspace(process.cwd(), options);
  const { cpu } = preferredCores(workspace.config.measure.cpus)[0];
  const sources = counterSources(cpu, options.perfmon ?? perfmonFile(workspace));
  const listed = await listCounters(words, sources, trialBy((await prepareToolchain(log)).launcher, cpu));
  if (listed.length === 0)
    log.step(`Nothing matches "${printable(words.join(' '))}".${suggest(words.join('-'), KNOWN_COUNTERS)}`);
  const model = modelOf(cpuIdOf(sources.host, sources.core?.name))?.name ?? 'no model of this CPU';
  deliver(({ colour }) => (options.format === 'json' ? renderJson(listed) : render(listed, model, colour)));
  return 0;
}

function render(listed: Listed[], model: string, colour: boolean): string {
  const paint = pc.createColors(colour);
  const titles: Record<string, string> = {
    generic: 'Events of every CPU',
    metric: 'Metrics',
    topdown: `Topdown (${model})`,
    sysfs: 'Events that the kernel lists',
    perfmon: 'Events of the perfmon table',
    perf: 'Events that perf knows',
  };
  const reasons = unique(listed.flatMap(({ reason }) => reason ?? []));
  const indentOf = (parent: string | undefined): string =>
    parent ? `  ${indentOf(listed.find(({ name }) => name === parent)?.parent)}` : '  ';
  const sections = [...groupBy(listed, ({ kind }) => kind)].map(([kind, entries]) => {
    const rows = entries.map(({ name, parent, description, reason }) => [
      printable(indentOf(parent) + name),
      reason === null ? 'ok' : `no (${reasons.indexOf(reason) + 1})`,
      printable(description),
    ]);
    const lines = alignColumns(rows, () => false).map((line, index) =>
      entries[index]?.available ? line : paint.dim(line),
    );
    return [paint.bold(titles[kind]), ...lines].join('\n');
  });
  const notes = reasons.map((reason, index) => `(${index + 1}) Cannot be counted: ${printable(reason)}`);
  return [...sections, notes.join('\n')]
    .filter(Boolean)
    .map((block) => `${block}\n`)
    .join('\n');
}
