// The line from a JavaScript harness to Tailgate. docs/adapters.md describes the protocol.
//
// SPDX-License-Identifier: Apache-2.0
const { openSync, writeSync } = require('node:fs');
const { threadId } = require('node:worker_threads');

/** The shortest warm-up and measurement. The compiler needs that long to optimise a function. */
const [SHORTEST_WARM_UP_MS, SHORTEST_MS] = [50, 10];
// A test may replace the clock or the environment, so they are read now.
const now = process.hrtime.bigint;
const { TAILGATE_ADAPTER: folder, TAILGATE_STACKS: wantsStacks } = process.env;
/** @type {{ readReply: (replies: number) => string, requests: number, replies: number } | undefined} */
let pipes;

function isListening() {
  try {
    pipes ??= {
      readReply: require(`${__dirname}/reply.node`),
      requests: openSync(`${folder}/requests`, 'r+'),
      replies: openSync(`${folder}/replies`, 'r'),
    };
  } catch {
    // The process runs outside Tailgate, has outlived its run, or may not load addons.
  }
  return pipes !== undefined;
}

/** @param {string} line */
function send(line) {
  if (isListening() && pipes) writeSync(pipes.requests, `${line.replaceAll('\n', ' ')}\n`);
}

/** One benchmark that has been announced. */
class Link {
  /** The number of samples that the turn is to have, and the number that it has had. */
  batch = 0;
  count = 0;
  startedNs = 0n;

  /** @param {string} name */
  constructor(name) {
    const leftMs = this.ask(`benchmark ${process.pid}.${threadId} ${name}`);
    /** How long to measure for. It is 0 for a benchmark that is not wanted. */
    this.lengthMs = leftMs && Math.max(leftMs, SHORTEST_MS);
    this.warmUpMs = leftMs && Math.max(leftMs / 2, SHORTEST_WARM_UP_MS);
    this.inTurns = this.batch > 0;
    this.stopProfiler = wantsStacks && leftMs > 0 ? require('./profiler.cjs')() : () => [];
  }

  /** Counts a sample, and hands over if the batch is full. */
  tick() {
    if (this.inTurns && ++this.count >= this.batch) this.ask(`ran ${this.count} ${now() - this.startedNs}`);
  }

  done() {
    send(`stacks ${JSON.stringify(this.stopProfiler())}`);
    this.ask('done');
  }

  /** @param {string} line */
  ask(line) {
    send(line);
    const reply = pipes?.readReply(pipes.replies) ?? '';
    const [batch = 0, , leftNs = 0] = reply.split(' ').map((word) => parseInt(word) || 0);
    [this.batch, this.count, this.startedNs] = [batch, 0, now()];
    return leftNs / 1e6;
  }
}

/**
 * Announces a benchmark. Returns undefined if Tailgate is not listening.
 * @param {string} name
 */
exports.begin = (name) => (isListening() ? new Link(name) : undefined);

/**
 * Gives Tailgate a result, for a script that prints none that it can read.
 * @type {(harness: string, result: unknown) => void}
 */
exports.report = (harness, result) => send(`report ${harness} 1 ${JSON.stringify(result)}`);
