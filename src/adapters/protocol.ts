// Tailgate's end of the protocol that every adapter speaks. docs/adapters.md describes it.
import { closeSync, constants, openSync, writeSync } from 'node:fs';
import { Socket } from 'node:net';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { harnessNamed, type Harness } from '../common/harnesses.js';
import { readProcessStat } from '../common/process-stat.js';
import { runProcess, succeeded } from '../system/process.js';
import { withScratch } from '../system/scratch.js';

/** What an adapter is to do next. With no `iterations` it runs the harness's own loop, and with no time it skips. */
export interface Reply {
  iterations?: number;
  /** The time that those iterations should take, for a harness that cannot count them. */
  batchNs?: number;
  leftNs?: number;
}

export type Message =
  | { kind: 'announced'; name: string }
  | { kind: 'ran'; iterations: number; timedNs: number }
  | { kind: 'done' };

/** A message whose adapter waits until it is answered. */
export type Request = Message & { answer: (reply: Reply) => void };

/** A harness's own account of one batch or benchmark, which counts for `weight` iterations. */
export interface Report {
  harness: Harness;
  weight: number;
  text: string;
}

/** What the adapters of one run have said. */
export interface Heard {
  /**
   * Each benchmark that was announced, in order. A name comes again for each repeat, and for a warm-up. `stacks`
   * is the JSON of its profile, which is `[]` unless one was asked for, and is absent if the adapter has no profiler.
   */
  benchmarks: { name: string; reports: Report[]; stacks?: string }[];
  /** The reports of benchmarks that could not be driven, and so were not announced. */
  undriven: Report[];
  /** Two benchmarks ran at once, so an answer could have reached the wrong one. */
  hasOverlap: boolean;
}

/** Every reply has this size, so that of two adapters that wait at once, neither reads the other's too. */
const REPLY_BYTES = 64;

/** Calls `work` with a folder for adapters to find their pipes in, or with none if pipes cannot be made. */
export function listen<T>(
  onRequest: (request: Request) => void,
  work: (folder: string | undefined) => Promise<T>,
): Promise<{ result: T; heard: Heard }> {
  return withScratch(async (folder) => {
    const heard: Heard = { benchmarks: [], undriven: [], hasOverlap: false };
    const argv = ['/bin/sh', '-c', 'mkfifo requests replies'];
    if (!succeeded(await runProcess({ argv, cwd: folder, timeoutNs: 60e9 })))
      return { result: await work(undefined), heard };
    // Both pipes are open for reading and writing, so that one adapter after another can use them.
    const open = (name: string): number =>
      openSync(path.join(folder, name), constants.O_RDWR | constants.O_NONBLOCK);
    const [requests, replies] = [new Socket({ fd: open('requests'), writable: false }), open('replies')];
    const answer = ({ iterations = 0, batchNs = 0, leftNs = 0 }: Reply): void => {
      const numbers = [iterations, batchNs, leftNs].map((number) => Math.ceil(Math.max(0, number)));
      if (!requests.destroyed) writeSync(replies, `${numbers.join(' ').padEnd(REPLY_BYTES - 1)}\n`);
    };
    const parse = parser(heard);
    createInterface({ input: requests }).on('line', (line) => {
      const message = parse(line);
      if (message) onRequest({ ...message, answer });
    });
    try {
      return { result: await work(folder), heard };
    } finally {
      requests.destroy();
      closeSync(replies);
    }
  });
}

/** Returns a function that notes each line in `heard`, and returns its message if it needs an answer. */
function parser(heard: Heard): (line: string) => Message | undefined {
  /** The process, and perhaps the thread, whose benchmark is not done yet. */
  let busy: string | undefined;
  return (line) => {
    const [, kind, first = '', rest = ''] = /^(\w+) ?(\S*) ?(.*)$/s.exec(line) ?? [];
    if (kind === 'ran') return { kind, iterations: Number(first), timedNs: Number(rest) };
    if (kind === 'done') {
      busy = undefined;
      return { kind };
    }
    if (kind === 'benchmark') {
      // A benchmark that crashed is never done.
      if (busy !== undefined && busy !== first && readProcessStat(parseInt(busy))) heard.hasOverlap = true;
      busy = first;
      heard.benchmarks.push({ name: rest, reports: [] });
      return { kind: 'announced', name: rest };
    }
    const last = heard.benchmarks.at(-1);
    if (kind === 'stacks' && last) last.stacks = line.slice(kind.length);
    const harness = harnessNamed(first);
    if (kind === 'report' && harness)
      (busy === undefined ? heard.undriven : last?.reports)?.push({
        harness,
        weight: parseInt(rest),
        text: rest.slice(rest.indexOf(' ')),
      });
    return undefined;
  };
}
