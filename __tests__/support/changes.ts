import { availableParallelism } from 'node:os';
import { gate, resultOf } from './cli.js';
import { repositoryWith, write } from './files.js';
import { orders, project } from './programs.js';

export const withTwoCpus = availableParallelism() > 1 ? test : test.skip;

/** Gates `head` against `base`. Each is the source of a program. */
export function gateChange(base, head, settings = {}) {
  const repository = repositoryWith(project(base, settings));
  write(repository, { 'app.c': head });
  return gate(repository);
}

/** Gates a head whose Match segment takes 6 µs, three times the default, against an otherwise equal base. */
export function gateSlowdown(shape, settings = {}, headShape = {}) {
  return gateChange(orders(shape), orders({ ...shape, match: 6000, ...headShape }), settings);
}

export function expectCaught(report, schedule, reason = null) {
  expect(report.targets[0]).toMatchObject({ schedule, reason: reason && expect.stringMatching(reason) });
  expect(resultOf(report, 'Order').verdict).toBe('regressed');
  if (reason && schedule !== 'turns') expect(report.warnings).toContainEqual(expect.stringMatching(reason));
}
