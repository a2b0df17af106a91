// What the gate is asked, and what it holds while it works.
import type { CheckResult } from '../checks/judge.js';
import type { Log } from '../common/log.js';
import type { Revision, Workspace } from '../config/workspace.js';
import type { History } from '../history/history.js';
import type { Builder } from '../build/builder.js';
import type { Runner } from '../runner/runner.js';
import type { Shard } from '../report/schema.js';
import type { Injection } from '../trace/settings.js';
import type { Contest } from './comparison.js';
import type { Reference } from '../store/references.js';
import type { Stores } from '../store/stores.js';

export interface GateRequest {
  /** Head: the working tree as it stands. */
  workspace: Workspace;
  /** With none, head is measured alone, and only budgets can fail. */
  base: Reference | undefined;
  /** The commit whose config head's is held against, if that is not the base. */
  rulesFrom?: string;
  /** The names of more references to show. */
  beside: string[];
  stores: Stores;
  /** Of the branch that head is on, or is bound for. */
  history: History | undefined;
  /** Only code that has been let into a branch may leave a baseline, or join a history. */
  savesBaseline: boolean;
  joinsHistory: boolean;
  shard?: Shard;
  /** A delay in head. */
  injection?: Injection;
  /** The label that accepts a regression, if it is set. Only a gate that would fail asks. */
  acceptance?: (base: string | undefined) => Promise<string | undefined>;
  repositoryUrl?: string;
  log: Log;
}

export interface Gate extends GateRequest {
  runner: Runner;
  builder: Builder;
  warnings: string[];
  /** The targets that the change cannot have affected. */
  skipped: string[];
  /** Of the soaks and checks so far. */
  checks: CheckResult[];
  contest: Contest;
  head: Revision;
  /** Where head's baseline is put together. */
  folder: string;
  /** Why the base's targets could not be run. */
  baseFaults: string[];
}
