// Tests the adapters for Criterion and Divan, each on the oldest version in wide use and on the newest.
import { folderWith } from '../support/files.js';
import { expectAdapted, figureOf, gateSuite } from '../support/suites.js';

/** All the suites are built into one folder, without optimisation, so that each crate is compiled once and quickly. */
function targetIn(folder) {
  const build = `touch benches/suite.rs; CARGO_PROFILE_DEV_DEBUG=0 cargo build -q --bench suite --target-dir ${folder}
    cp $(ls -t ${folder}/debug/deps/suite-* | grep -v '[.]d$' | head -1) app`;
  return { build, run: './app --bench' };
}
let target;
beforeAll(() => (target = targetIn(folderWith())));
const using = (version) => ({
  edit: (text) =>
    text.replace(/^(criterion|divan) = .*/m, `$1 = { version = "${version}", default-features = false }`),
});

test.each(['0.3', '*'])(
  'Criterion %s runs in slices, with its names and its throughput',
  async (version) => {
    const report = await gateSuite('criterion', target, using(version));
    expectAdapted(report, ['planted', 'batched', 'sizes/100', 'sizes/200'], 'batched');
    expect(figureOf(report, 'sizes/100', 'throughput').base).toBeGreaterThan(0);
  },
  600_000,
);

test.each(['=0.1.14', '*'])(
  'Divan %s runs in slices, with its names and its allocations',
  async (version) => {
    const report = await gateSuite('divan', target, using(version));
    expectAdapted(report, ['planted', 'batched', 'sizes::100', 'sizes::200', 'threads'], 'batched');
    expect(figureOf(report, 'sizes::100', 'alloc')).toMatchObject({ base: 1, head: 1 });
  },
  600_000,
);
