// What the page is given. src/report/html.ts writes it, and src/page/ reads it.
import type { Detail } from './detail.js';

export interface PageRow {
  cells: string[];
  /** What each cell is sorted by, where that is not its text. */
  keys: (number | null)[];
  tone?: string;
  /** The transaction or scope that it is about. */
  subject?: { target: string; name: string };
  /** The rows that explain it, which stay under it. */
  parts: string[][];
}

export interface PageTable {
  /** The reference that it is against. Null for the base. */
  reference: string | null;
  title: string;
  header: string[];
  right: number[];
  rows: PageRow[];
}

/** A table that is only read: of a check, say. */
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
  /** The command that finds its commit. */
  bisect?: string;
}

export interface PageTrend {
  label: string;
  levels: [change: number, low: number, high: number][];
  steps: (Move & { at: number })[];
  drifts: (Move & { from: number; to: number })[];
}

export interface PageData {
  /** Null for a profile. */
  verdict: 'pass' | 'fail' | null;
  headline: string;
  errors: string[];
  reasons: string[];
  warnings: string[];
  footer: string;
  tables: PageTable[];
  sections: PageSection[];
  details: Detail[];
  history?: { branch: string; commits: { commit: string; recordedAt: string }[]; trends: PageTrend[] };
}
