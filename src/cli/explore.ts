// The commands that look into a profile or a report.
import { anyWorkspace } from '../config/workspace.js';
import { existsSync } from 'node:fs';
import { TailgateError } from '../common/errors.js';
import { readText } from '../common/files.js';
import type { Detail } from '../explore/detail.js';
import { Vocabulary, parseOrder, sortTransactions } from '../explore/fields.js';
import { parseFilter } from '../explore/filter.js';
import { select } from '../explore/select.js';
import { detailOfProfile, withIds } from '../explore/subjects.js';
import { openStores } from '../store/stores.js';
import { parseMeasured } from '../harness/file.js';
import type { Profile } from '../profile/profile.js';
import { parseReport } from '../report/file.js';
import { renderHtml, renderProfileHtml } from '../report/html.js';
import { renderStats, type Explored } from '../report/stats.js';
import { renderTrace } from '../report/trace.js';
import { grouped, renderTransaction, renderTransactions, type Listed } from '../report/txns.js';
import { formatOf, profileFile, type Options, type Status } from './options.js';
import { warnOf } from './profile.js';
import { deliver } from './terminal.js';

export const STATS_FORMATS = ['terminal', 'markdown', 'json', 'csv', 'html'] as const;
export const TXNS_FORMATS = ['terminal', 'markdown', 'json', 'csv', 'trace'] as const;
const ROWS_ON_A_SCREEN = 20;

interface ExploreOptions extends Options {
  where?: string;
  sort?: string;
  limit?: number;
  by?: 'route' | 'thread';
  side?: 'base' | 'head';
  id?: number;
}

export function isReport(text: string): boolean {
  return /"schemaVersion"\s*:/.test(text);
}

export function exploredOf(profile: Profile): Explored[] {
  return sideOf(withIds(profile.targets.map(detailOfProfile)), 'head');
}

function sideOf(details: Detail[], side: 'base' | 'head'): Explored[] {
  return details
    .filter(({ reference }) => reference === null)
    .map((detail) => ({ target: detail.target, subjects: detail[side] }));
}

async function open(
  name: string,
  options: ExploreOptions,
): Promise<{ explored: Explored[]; page: () => string }> {
  const workspace = existsSync(name) ? undefined : await anyWorkspace(process.cwd(), options);
  const file = profileFile(name, workspace && (await openStores(workspace)));
  const text = readText(file);
  if (isReport(text)) {
    const report = parseReport(text, file);
    return { explored: sideOf(report.details, options.side ?? 'head'), page: () => renderHtml(report) };
  }
  const profile = parseMeasured(text, file, options.inputFormat);
  if (options.side === 'base')
    throw new TailgateError(`${file} is a profile, which has one side. --side is for a report.`);
  warnOf(profile);
  const details = withIds(profile.targets.map(detailOfProfile));
  return { explored: sideOf(details, 'head'), page: () => renderProfileHtml(profile, details) };
}

export async function statsCommand(file: string, options: ExploreOptions): Promise<Status> {
  const { where = '', sort, limit, by, out } = options;
  const format = formatOf(options, STATS_FORMATS);
  const { explored, page } = await open(file, options);
  if (format === 'html') {
    if (where || sort || limit || by)
      throw new TailgateError(
        'The HTML page has a filter of its own. Leave out --where, --sort, --limit and --by.',
      );
    deliver(page, out);
    return 0;
  }
  const filter = where
    ? parseFilter(where, new Vocabulary(explored.flatMap(({ subjects }) => subjects)))
    : undefined;
  const query = { filter, order: sort === undefined ? undefined : parseOrder(sort), limit, by };
  deliver((screen) => renderStats(explored, query, format, screen), out);
  return 0;
}

export async function txnsCommand(file: string, options: ExploreOptions): Promise<Status> {
  const { where = '', sort = 'duration', by, id, out } = options;
  const format = formatOf(options, TXNS_FORMATS);
  const { explored } = await open(file, options);
  const listed = (pick: (subject: Listed['subject']) => Listed['transaction'][]): Listed[] =>
    explored.flatMap(({ target, subjects }) =>
      subjects.flatMap((subject) => pick(subject).map((transaction) => ({ target, subject, transaction }))),
    );

  if (id !== undefined) {
    const item = listed(({ transactions, counted }) => [...transactions, ...counted]).find(
      ({ transaction }) => transaction.id === id,
    );
    if (!item)
      throw new TailgateError(`${file} has no transaction with the id ${id}. List them by leaving out --id.`);
    deliver(
      (screen) => (format === 'trace' ? renderTrace([item]) : renderTransaction(item, format, screen)),
      out,
    );
    return 0;
  }
  const vocabulary = new Vocabulary(explored.flatMap(({ subjects }) => subjects));
  const order = parseOrder(sort);
  const filter = parseFilter(where, vocabulary);
  // Sorting by a counter needs the transactions of the runs that read counters.
  const wanted = vocabulary.field(order.key).isCounted
    ? { test: filter?.test ?? (() => true), isCounted: true }
    : filter;
  const fitting = sortTransactions(
    listed((subject) => select(subject, wanted).transactions),
    order,
    vocabulary,
  );
  const isForPeople = format === 'terminal' || format === 'markdown';
  const items = grouped(
    fitting,
    by,
    options.limit ?? (isForPeople ? ROWS_ON_A_SCREEN / (by ? 4 : 1) : undefined),
  );
  deliver(
    (screen) =>
      format === 'trace' ? renderTrace(items) : renderTransactions(items, fitting, format, screen),
    out,
  );
  return 0;
}
