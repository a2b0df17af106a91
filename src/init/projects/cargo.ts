import path from 'node:path';
import { TailgateError } from '../../common/errors.js';
import { isInside } from '../../common/files.js';
import { readCargo, withDependencies, type CargoPackage, type CargoWorkspace } from '../../config/cargo.js';
import {
  TIMED_WHOLE,
  likeliest,
  sourceText,
  type Detector,
  type Project,
  type Proposal,
} from '../proposal.js';

type Product = CargoPackage['targets'][number] & { member: CargoPackage };

/** The flag that stops base and head from sharing a target folder, even if CARGO_TARGET_DIR is set. */
const FOLDER = '--target-dir target';
const QUICK_CRITERION =
  '--warm-up-time 0.1 --measurement-time 0.3 --sample-size 20 --nresamples 2000 --noplot';

export const cargo: Detector = async (project) => {
  if (!project.files.includes('Cargo.toml')) return [];
  const workspace = await readCargo(project.folder);
  if (typeof workspace === 'string')
    throw new TailgateError(`Cargo's targets are left out, because it could not list them: ${workspace}`);
  const products = workspace.packages
    .filter(({ folder }) => isInside(project.folder, folder))
    .flatMap((member) => member.targets.map((target) => ({ ...target, member })));
  const ofKind = (kind: string): Product[] => products.filter((product) => product.kind.includes(kind));

  const probed = (product: Product): boolean => usersOf(product, workspace).length > 0;
  const [benches, programs] = [
    ofKind('bench'),
    [...ofKind('bin'), ...likeliest(ofKind('example')).filter(({ name }) => /bench|perf/.test(name))],
  ];
  const found = [
    ...likeliest(programs.filter(probed)).map((product) => programOf(product, workspace)),
    ...benches.flatMap((product) => benchOf(project, product, workspace)),
  ];
  return found.length > 0 ? found : likeliest(programs).map((product) => programOf(product, workspace));
};

/** Returns the workspace members that go into a product and depend on the tailgate crate, with their name for it. */
function usersOf({ member, kind }: Product, workspace: CargoWorkspace): { member: string; as: string }[] {
  return withDependencies(workspace, [member]).flatMap(({ name, dependencies }) =>
    dependencies
      .filter(
        (each) =>
          each.name === 'tailgate' &&
          (!each.kind || (each.kind === 'dev' && name === member.name && !kind.includes('bin'))),
      )
      .map(({ rename }) => ({ member: name, as: rename ?? 'tailgate' })),
  );
}

/**
 * Returns Cargo's arguments for building a product. The package that depends on tailgate is selected too, because Cargo
 * can enable a feature only through a package that is being built.
 */
function cargoArgumentsOf(product: Product, workspace: CargoWorkspace, withProbes: boolean): string {
  const users = withProbes ? usersOf(product, workspace) : [];
  const user = users.find(({ member }) => member === product.member.name) ?? users[0];
  const packages = new Set([product.member.name, ...(user ? [user.member] : [])]);
  const features = [...product['required-features'], ...(user ? [`${user.as}/enabled`] : [])];
  return [
    ...Array.from(packages, (name) => `-p ${name}`),
    `--${product.kind[0] ?? ''} ${product.name}`,
    ...(features.length > 0 ? [`--features ${features.join()}`] : []),
  ].join(' ');
}

function programOf(product: Product, workspace: CargoWorkspace): Proposal {
  const hasProbes = usersOf(product, workspace).length > 0;
  const file = path.join('target/release', product.kind.includes('example') ? 'examples' : '', product.name);
  return {
    name: product.name,
    about: hasProbes ? 'It has probes. A run should take 20 ms to 1 s, with a seeded workload.' : TIMED_WHOLE,
    keys: {
      build: `${hasProbes ? 'RUSTFLAGS="$TAILGATE_RUSTFLAGS" ' : ''}cargo build --release ${FOLDER} ${cargoArgumentsOf(product, workspace, true)}`,
      run: file,
      artifacts: [file],
      format: hasProbes ? undefined : 'command',
    },
  };
}

function benchOf(project: Project, product: Product, workspace: CargoWorkspace): Proposal[] {
  const text = sourceText(project, product.src_path);
  const format = /criterion/i.test(text)
    ? 'criterion'
    : /#\[bench\]|\bbencher::/.test(text)
      ? 'libtest'
      : undefined;
  const hasProbes = !format && usersOf(product, workspace).length > 0;
  const call = `cargo bench ${FOLDER} ${cargoArgumentsOf(product, workspace, hasProbes)}`;
  const about = format
    ? `It has benchmarks for ${format}.`
    : hasProbes
      ? 'It is a benchmark with probes.'
      : TIMED_WHOLE;
  const run = `${call} --quiet${format === 'criterion' ? ` -- ${QUICK_CRITERION} 2>&1` : ''}`;
  return [
    {
      name: product.name,
      about,
      keys: { build: `${call} --no-run`, run, format: format ?? (hasProbes ? undefined : 'command') },
    },
  ];
}
