// The data of the explorer and of the dashboard. src/report/ writes it, and src/page/ reads it.
import type { Detail } from './detail.js';

export interface PageRow {
  cells: string[];
  /** The number that each cell is sorted by, or null to sort the cell by its text. */
  keys: (number | null)[];
  tone?: string;
  /** The transaction or scope that the row is about. */
  subject?: { target: string; name: string };
  /** The result that the row gives, if it has no transactions, and only its runs can be drawn. */
  result?: { target: string; name: string; metric: string; statistic: string; unit: string };
  /** The change and its interval, with the worse direction positive. */
  worse?: { change: number; interval: [number, number] | null };
  /** The rows that explain this row, and stay under it when the table is sorted. */
  parts: string[][];
}

export interface PageTable {
  /** The name of the reference that head is compared with, or null for the base. */
  reference: string | null;
  title: string;
  header: string[];
  right: number[];
  rows: PageRow[];
}

/** A table that cannot be sorted or clicked, such as that of a check. */
export interface PageSection {
  title: string;
  header: string[];
  right: number[];
  rows: { cells: string[]; tone?: string; parts?: string[][] }[];
  evidence?: { title: string; text: string }[];
}

interface Move {
  change: number;
  interval: [number, number];
  /** The `tailgate bisect` command that finds the commit behind the change. */
  bisect?: string;
}

export interface PageTrend {
  label: string;
  target: string;
  /** The label without the target. */
  title: string;
  latest: string;
  /** The change over the latest commits, and the same with the worse direction positive. */
  recent: { change: number; worse: number };
  /** The named baselines, each with its change from the first commit. */
  marks?: { name: string; level: number }[];
  levels: [change: number, low: number, high: number][];
  steps: (Move & { at: number })[];
  drifts: (Move & { from: number; to: number })[];
}

/** A function that the summary blames. Its gain is its self time's, with its time in system libraries and the kernel. */
export interface Culprit {
  target: string;
  /** The title of the result's flame graph. */
  flame: string;
  name: string;
  place: string;
  gainNs: number;
}

export interface PageHistory {
  branch: string;
  commits: { commit: string; recordedAt: string; gap: boolean }[];
  /** The trends, with the worst recent change first. */
  trends: PageTrend[];
  /** The number of latest commits over which a recent change is taken. */
  window: number;
  repositoryUrl: string | null;
}

export interface DashboardData {
  history: PageHistory;
  /** The histories of other branches, which can be laid beside it. */
  besides: PageHistory[];
}

export interface PageData {
  /** The report's verdict, or null if the page shows a profile. */
  verdict: 'pass' | 'fail' | null;
  /** The report passed, but did not earn a green tick. */
  hasReservations?: boolean;
  headline: string;
  errors: string[];
  reasons: string[];
  warnings: string[];
  footer: string;
  tables: PageTable[];
  sections: PageSection[];
  details: Detail[];
  culprits?: Culprit[];
  history?: PageHistory;
}
