import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import path from 'node:path';
import * as core from '@actions/core';
import { TailgateError } from '../common/errors.js';
import { openWorkspace, workspaceOf, type WorkspaceOptions, type Workspace } from '../config/workspace.js';
import { USUAL_ACCEPT_LABEL } from '../report/next-steps.js';
import type { Shard } from '../report/schema.js';
import { parseShard } from '../report/shards.js';
import { hasMigratedInputs } from './migration.js';

export interface Inputs {
  name: string;
  token: string;
  comment: 'always' | 'on-change' | 'never';
  failsOnRegression: boolean;
  uploads: boolean;
  acceptLabel: string;
  base: string | undefined;
  beside: string[];
  store: string | undefined;
  /** The folder for the dashboard. */
  dashboard: string | undefined;
  shard: Shard | undefined;
  /** Files or globs of saved reports, to publish instead of measuring. */
  reports: string[];
}

export function readInputs(): Inputs {
  const [shard, reports] = [core.getInput('shard'), core.getMultilineInput('reports')];
  if (shard && reports.length > 0)
    throw new TailgateError(
      'The input "reports" is for the job that merges the shards. Give that job no "shard".',
    );
  return {
    name: givenName() ?? (shard || reports.length > 0 ? undefined : matrixName()) ?? 'default',
    token: core.getInput('github-token'),
    comment: choice('comment', {
      always: 'always',
      'on-change': 'on-change',
      never: 'never',
      true: 'always',
      false: 'never',
    }),
    failsOnRegression: hasMigratedInputs()
      ? choice('fail-on-alert', { false: false, true: true })
      : choice('fail-on-regression', { true: true, false: false }),
    uploads: choice('upload', { true: true, false: false }),
    acceptLabel: core.getInput('accept-label') || USUAL_ACCEPT_LABEL,
    base: core.getInput('base') || undefined,
    beside: listInput('beside'),
    store: core.getInput('store') || undefined,
    dashboard: core.getInput('dashboard') || undefined,
    shard: shard ? parseShard(shard) : undefined,
    reports,
  };
}

function givenName(): string | undefined {
  const name = core.getInput('name');
  if (name.length > 100) throw new TailgateError('The input "name" may have at most 100 characters.');
  return name && name !== 'default' && !(hasMigratedInputs() && name === 'Benchmark') ? name : undefined;
}

/** Returns a default name made of the job's matrix values, so that matrix jobs do not overwrite each other's comment. */
function matrixName(): string | undefined {
  try {
    const values = Object.values(JSON.parse(core.getInput('matrix')) as object);
    const name = values
      .map((value) => (typeof value === 'string' ? value : JSON.stringify(value)))
      .join(', ');
    return name.length > 100
      ? `${name.slice(0, 90)}…${createHash('sha256').update(name).digest('hex').slice(0, 8)}`
      : name || undefined;
  } catch {
    // Outside a matrix job the input is "null", on which `Object.values` throws.
    return undefined;
  }
}

/** Reads an input that must be a key of `meanings`, and returns that key's value. The first key is the default. */
function choice<const T>(input: string, meanings: Record<string, T>): T {
  const words = Object.keys(meanings);
  const word = core.getInput(input).toLowerCase() || words[0];
  const meaning = Object.entries(meanings).find(([each]) => each === word);
  if (!meaning)
    throw new TailgateError(`The input "${input}" must be ${words.join(' or ')}, not "${word ?? ''}".`);
  return meaning[1];
}

export function workingDirectory(): string {
  const cwd = path.resolve(process.env.GITHUB_WORKSPACE ?? '.', core.getInput('working-directory'));
  if (!statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) {
    throw new TailgateError(
      `The input "working-directory" names ${cwd}, which is not a folder. Check the repository out before this step.`,
    );
  }
  return cwd;
}

/** Opens the workspace from the config file, or from the inputs "build", "run" and "artifacts", which replace one. */
export function readWorkspace(): Promise<Workspace> {
  const cwd = workingDirectory();
  const [config, build, run] = ['config', 'build', 'run'].map((input) => core.getInput(input) || undefined);
  const artifacts = listInput('artifacts');
  if (!run && !build && artifacts.length === 0) return openWorkspace(cwd, readWish());
  if (config)
    throw new TailgateError(
      'The inputs "build", "run" and "artifacts" stand in for "config". Give them or it, not both.',
    );
  if (!run) throw new TailgateError('The inputs "build" and "artifacts" need the input "run".');
  const target = {
    build,
    run,
    artifacts,
    format: core.getInput('format') || undefined,
    output: listInput('output'),
  };
  return workspaceOf(cwd, { targets: { [givenName() ?? 'default']: target } }, "the action's inputs");
}

export function readWish(): WorkspaceOptions {
  const [config, env] = ['config', 'environment'].map((input) => core.getInput(input) || undefined);
  // "target" is split only at line ends, because the name of a target's variant can contain commas.
  return { config, env, target: core.getMultilineInput('target') };
}

/** Reads an input as a list, split at line ends and commas. A comma inside braces is part of a glob, and is kept. */
function listInput(input: string): string[] {
  const items = core.getMultilineInput(input).flatMap((line) => line.split(/,(?![^{]*\})/));
  return items.map((item) => item.trim()).filter(Boolean);
}
