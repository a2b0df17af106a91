// Looks up events through the perf tool, if it is installed, because it has every vendor's event tables built in.
import { TailgateError } from '../common/errors.js';
import { runProcess } from '../system/process.js';
import type { Encoding } from './encoding.js';

const TIMEOUT_NS = 30e9;

/** Runs perf, and returns its stdout and stderr together. Returns an empty string if it cannot be started. */
async function perf(words: string[]): Promise<string> {
  try {
    const argv = ['/bin/sh', '-c', 'exec perf "$@" 2>&1', 'sh', '--no-pager', ...words];
    const env = { LC_ALL: 'C' };
    return (await runProcess({ argv, cwd: '/', timeoutNs: TIMEOUT_NS, capture: true, env })).stdout;
  } catch (error) {
    if (error instanceof TailgateError) return '';
    throw error;
  }
}

/**
 * Returns perf's encoding of an event. perf prints it before opening the event, so this works without permission to
 * count.
 */
export async function encodingFromPerf(name: string, pmuType: number): Promise<Encoding | undefined> {
  const printed = await perf(['stat', '-vv', '-e', name, 'true']);
  if (/event syntax error|Bad event name/.test(printed)) return undefined;
  const encodings = printed
    .split('perf_event_attr:')
    .slice(1)
    .map((block) => {
      // perf omits the fields that are zero.
      const field = (key: string): bigint =>
        BigInt(
          new RegExp(`^ +(?:\\{ \\w+, )?${key}(?: \\})? +(0x[\\da-f]+|\\d+)`, 'm').exec(block)?.[1] ?? 0,
        );
      return {
        type: Number(field('type')),
        config: field('config'),
        config1: field('config1'),
        config2: field('config2'),
      };
    });
  return encodings.findLast(({ type }) => type === pmuType);
}

/** Returns the core's vendor-specific events that perf lists. */
export async function eventsFromPerf(): Promise<{ name: string; description: string }[]> {
  const listed = (await perf(['list', 'pmu'])).matchAll(/^ {2}([\w.]+) *\n +\[([^]*?)\]$/gm);
  return Array.from(listed, ([, name = '', text = '']) => ({
    name,
    description: text.replace(/\s+/g, ' '),
  })).filter(({ description }) => !/Unit: (?!cpu|core|armv)/.test(description));
}
