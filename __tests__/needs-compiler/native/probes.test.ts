import { readdirSync } from 'node:fs';
import { recorded } from '../../support/cli.js';
import { read, sh } from '../../support/files.js';
import { cppProject, lineOf, program, project } from '../../support/programs.js';

test('ticks become the nanoseconds of the monotonic clock', async () => {
  // The program reads the monotonic clock just inside and just outside the probes, so noise moves the bounds too.
  const source = program(`
    { TG_TXN_SCOPE(First); }
    long outer = now(); TG_TXN_BEGIN(Long); long inner = now();
    spin(100000000);
    inner = now() - inner; TG_TXN_END(Long); outer = now() - outer;
    FILE *bounds = fopen("bounds", "w"); fprintf(bounds, "[%ld, %ld]", inner, outer);`);
  const { row, folder } = await recorded(project(source));
  const [inner, outer] = JSON.parse(read(folder, 'bounds'));
  expect(row('Long').mean).toBeGreaterThan(inner * 0.998);
  expect(row('Long').mean).toBeLessThan(outer * 1.002);
});

describe.each([
  ['C', project],
  ['C++', cppProject],
])('in %s', (_language, projectOf) => {
  test('a transaction scope ends on every way out of its block, and each probe knows its line', async () => {
    const source = program(
      'REPEAT(300) handle(i % 3);',
      `static void handle(long way) {
        for (;;) {
          TG_TXN_SCOPE(Order);
          if (way == 0) return;
          TG_PROBE(Match);
          if (way == 1) break;
          spin(20000);
          goto done;
        }
        done: spin(200000);
      }`,
    );
    const { row, profile } = await recorded(projectOf(source));
    expect(row('Order')).toMatchObject({
      count: 300,
      unfinished: 0,
      location: { file: 'app.c', line: lineOf(source, 'TG_TXN_SCOPE') },
    });
    expect(row('Order', 'Order', null).count).toBe(100);
    expect(row('Order', 'Match')).toMatchObject({
      count: 200,
      location: { line: lineOf(source, 'TG_PROBE') },
    });
    // Two of the three ways out of the block do not spin, and none includes the spin that follows the block.
    expect(row('Order').p50).toBeLessThan(row('Order').p90 / 2);
    expect(profile.probes.map(({ name, kind }) => `${kind} ${name}`).sort()).toEqual([
      'probe Match',
      'transaction-scope Order',
    ]);
  });
});

test('the passes that measure.warm-up leaves out are counted, but are in no figure', async () => {
  const { row } = await recorded(
    project(program('REPEAT(100) { TG_TXN_SCOPE(Order); spin(i < 10 ? 1 : 50000); }'), {
      measure: { 'warm-up': '10%' },
    }),
  );
  expect(row('Order').count).toBe(100);
  expect(row('Order').min).toBeGreaterThan(49_000);
});

test('a program that Tailgate did not start records nothing', async () => {
  const source = program(`REPEAT(100) { TG_TXN_SCOPE(Order); }
    char command[64]; sprintf(command, "grep ring /proc/%d/maps; true", getpid()); return system(command);`);
  const { folder, stderr } = await recorded(project(source));
  const files = readdirSync(folder);
  expect(stderr).toContain('.ring');
  expect(sh(folder, './app')).not.toContain('.ring');
  expect(readdirSync(folder)).toEqual(files);
});
