import { renderCsv } from './csv.js';
import { renderFolded } from './folded.js';
import { renderHtml } from './html.js';
import { renderReportJson } from './json.js';
import { renderJunit } from './junit.js';
import { renderMarkdown } from './markdown.js';
import { renderSarif } from './sarif.js';
import type { Report } from './schema.js';
import type { Screen } from './table.js';
import { renderTerminal } from './terminal.js';

export const RENDERERS = {
  terminal: renderTerminal,
  markdown: renderMarkdown,
  json: renderReportJson,
  html: renderHtml,
  junit: renderJunit,
  sarif: renderSarif,
  csv: renderCsv,
  folded: renderFolded,
} satisfies Record<string, (report: Report, screen: Screen) => string>;

export type Format = keyof typeof RENDERERS;
export const FORMATS = Object.keys(RENDERERS) as Format[];
