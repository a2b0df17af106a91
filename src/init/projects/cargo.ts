import path from 'node:path';
import { TailgateError } from '../../common/errors.js';
import { isInside } from '../../common/files.js';
import { readCargo, withDependencies, type CargoPackage, type CargoWorkspace } from '../../config/cargo.js';
import { quote } from '../../system/process.js';
import { plainProgram } from '../programs.js';
import {
  OUT,
  buildScript,
  likeliest,
  sourceText,
  type Detector,
  type Project,
  type Proposal,
} from '../proposal.js';

type Product = CargoPackage['targets'][number] & { member: CargoPackage };

/** The flag that stops base and head from sharing a target folder, even if CARGO_TARGET_DIR is set. */
const FOLDER = '--target-dir target';
/** These flags shorten a version of Criterion that no adapter drives. Old versions take only whole seconds. */
const QUICK_CRITERION = '--warm-up-time 1 --measurement-time 1 --sample-size 20 --nresamples 2000 --noplot';
/** Each harness's sign in a bench's source. */
const HARNESSES = {
  criterion: /criterion/i,
  divan: /\bdivan::/,
  gungraun: /\b(gungraun|iai_callgrind|iai)::/,
  libtest: /#\[bench\]|\bbencher::/,
};

export const cargo: Detector = { manifest: /^Cargo\.toml$/, detect };

async function detect(project: Project): Promise<Proposal[]> {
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
    ...likeliest(programs.filter(probed)).map((product) => programOf(project, product, workspace)),
    ...benches.map((product) => benchOf(project, product, workspace)),
  ];
  return found.length > 0
    ? found
    : likeliest(programs).map((product) => programOf(project, product, workspace));
}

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

function programOf(project: Project, product: Product, workspace: CargoWorkspace): Proposal {
  const hasProbes = usersOf(product, workspace).length > 0;
  const file = path.join('target/release', product.kind.includes('example') ? 'examples' : '', product.name);
  const keys = {
    env: { CARGO_PROFILE_RELEASE_DEBUG: '1' },
    build: `${hasProbes ? 'RUSTFLAGS="$TAILGATE_RUSTFLAGS" ' : ''}cargo build --release ${FOLDER} ${cargoArgumentsOf(product, workspace, true)}`,
    run: file,
    artifacts: [file],
  };
  return plainProgram({ name: product.name, keys, text: sourceText(project, product.src_path), hasProbes });
}

/** A bench's executable has a hash in its name, so the build copies it to a name that `run` and `artifacts` can use. */
function benchOf(project: Project, product: Product, workspace: CargoWorkspace): Proposal {
  const { name, member, src_path: source } = product;
  const text = sourceText(project, source);
  const [format] = Object.entries(HARNESSES).find(([, sign]) => sign.test(text)) ?? [];
  const hasProbes = !format && usersOf(product, workspace).length > 0;
  const outputs = quote([path.relative(member.folder, path.join(project.folder, 'target'))]);
  const call = `cargo bench --target-dir ${outputs} ${cargoArgumentsOf(product, workspace, hasProbes)}`;
  const [file, cwd] = [`${OUT}/${name}`, path.relative(project.folder, member.folder)];
  const run = `${quote([file])} --bench`;
  const keys = {
    // Cargo runs a bench in its package's folder.
    cwd: cwd || undefined,
    env: {
      CARGO_PROFILE_BENCH_DEBUG: '1',
      // Criterion would otherwise ask Cargo for a folder in every run.
      ...(format === 'criterion' && { CRITERION_HOME: `${OUT}/criterion` }),
      ...(text.includes('feature(test)') && { RUSTC_BOOTSTRAP: '1' }),
    },
    build: buildScript(
      `${call} --no-run --message-format json-render-diagnostics > ${OUT}/cargo.json`,
      `cp "$(sed -n 's/.*"kind":\\["bench"\\].*"executable":"\\([^"]*\\)".*/\\1/p' ${OUT}/cargo.json)" ${quote([file])}`,
    ),
    run,
    artifacts: [path.join(cwd, file)],
  };
  const fallbacks = [
    ...(format === 'criterion' ? [{ run: `${run} ${QUICK_CRITERION}` }] : []),
    // A bench may need the variables that Cargo sets.
    { build: buildScript(`${call} --no-run`), run: `${call} --quiet`, artifacts: undefined },
  ];
  if (!format) return { ...plainProgram({ name, keys, text, hasProbes }), fallbacks };
  return { name, about: `It has benchmarks for ${format}.`, keys: { ...keys, format }, fallbacks };
}
