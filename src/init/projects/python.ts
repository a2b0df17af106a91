// Each side gets a virtual environment in its own tree, with its own packages installed as editable.
import path from 'node:path';
import { z } from 'zod';
import { orElse } from '../../common/errors.js';
import { groupBy, unique } from '../../common/lists.js';
import { parseToml } from '../../config/toml.js';
import { quote } from '../../system/process.js';
import {
  OUT,
  buildScript,
  filesWith,
  nameOfFolder,
  nearestWith,
  sourceText,
  type Detector,
  type Project,
  type Proposal,
} from '../proposal.js';

const MANIFESTS = ['pyproject.toml', 'setup.py'];
const [FOR_BENCHMARKS, FOR_TESTS] = [/bench/i, /bench|test|(^|[^a-z])dev/i];
const DEEPEST_TOML = 50;

const groups = z.record(z.string(), z.unknown()).default({});
const pyproject = z.object({
  project: z
    .object({
      name: z.string(),
      dependencies: z.array(z.string()).default([]),
      'optional-dependencies': groups,
    })
    .optional(),
  'dependency-groups': groups,
  'build-system': z.unknown().optional(),
});
type Manifest = z.output<typeof pyproject>;

export const python: Detector = { detect };

function detect(project: Project): Proposal[] {
  const packageOf = (file: string): string => nearestWith(project, file, ...MANIFESTS);
  const tests = groupBy(filesWith(project, /\.py$/, /def test\w*\([^)]*\bbenchmark\b/), packageOf);
  const ofPytest = Array.from(tests, ([folder, files]): Proposal => {
    const name = nameOfFolder(project, folder);
    const output = `${OUT}/${name}.json`;
    const runOf = (chosen: string[]): string =>
      `${pythonOf(name)} -m pytest -q -p no:cacheprovider --benchmark-enable --benchmark-only --benchmark-json ${quote([output, ...chosen])}`;
    const [build, ...richer] = buildsOf(project, folder, name, 'pytest pytest-benchmark');
    return {
      name,
      about: 'It has benchmarks for pytest-benchmark.',
      keys: { build, run: runOf(files), format: 'pytest-benchmark', output },
      fallbacks: richer.map((each) => ({ build: each })),
      mend: (lines, failed) => {
        const isBroken = (file: string): boolean =>
          lines.some((line) => /^(ERROR|FAILED) /.test(line) && line.includes(path.relative(folder, file)));
        const tried = files.filter((file) => failed.run.includes(quote([file])));
        const rest = tried.filter((file) => !isBroken(file));
        return rest.length > 0 && rest.length < tried.length ? { run: runOf(rest) } : undefined;
      },
      advice: 'Make "build" install what the benchmarks import.',
    };
  });
  const ofPyperf = filesWith(project, /\.py$/, /pyperf\.Runner\(/).map((file): Proposal => {
    const [folder, { name }] = [packageOf(file), path.parse(file)];
    const [output, environment] = [`${OUT}/${name}.json`, `${nameOfFolder(project, folder)}-pyperf`];
    const [build, ...richer] = buildsOf(project, folder, environment, 'pyperf');
    const run = `rm -f ${quote([output])} && ${pythonOf(environment)} ${quote([file])} --processes 1 --values 3 --min-time 0.02 --quiet --output ${quote([output])}`;
    const keys = { build, run, format: 'pyperf', output };
    return {
      name,
      about: 'It has benchmarks for pyperf.',
      keys,
      fallbacks: richer.map((each) => ({ build: each })),
    };
  });
  return [...ofPytest, ...ofPyperf];
}

function pythonOf(environment: string): string {
  return quote([`${OUT}/venv-${environment}/bin/python`]);
}

function manifestIn(project: Project, folder: string): Manifest | undefined {
  const file = path.join(folder, 'pyproject.toml');
  return orElse(
    () => pyproject.parse(parseToml(sourceText(project, file), file, DEEPEST_TOML).written),
    undefined,
  );
}

function isPackageIn(project: Project, folder: string): boolean {
  const manifest = manifestIn(project, folder);
  return (
    (manifest?.project ?? manifest?.['build-system']) !== undefined ||
    project.files.includes(path.join(folder, 'setup.py'))
  );
}

/** Returns the builds to try: with what the project lists for its benchmarks, and then with what it lists for its tests too. */
function buildsOf(project: Project, folder: string, environment: string, harness: string): string[] {
  const manifest = manifestIn(project, folder);
  const isPackage = isPackageIn(project, folder);
  // Benchmarks in a package of their own would get the enclosing one from the index.
  const enclosing = folder !== '.' && /bench|perf/i.test(folder) && isPackageIn(project, '.') ? ['.'] : [];
  const [pip, local] = [
    `${pythonOf(environment)} -m pip install -q`,
    (each: string): string => (each === '.' ? each : `./${each}`),
  ];
  const buildWith = (wanted: RegExp): string => {
    const named = (table: object = {}): string[] => Object.keys(table).filter((name) => wanted.test(name));
    const [extras, chosen] = [
      named(manifest?.project?.['optional-dependencies']),
      named(manifest?.['dependency-groups']),
    ];
    const lists = project.files.filter(
      (file) =>
        path.dirname(file) === folder &&
        /requirements.*\.txt$/.test(file) &&
        (wanted.test(path.basename(file)) || !isPackage),
    );
    const words = [
      ...(isPackage ? ['-e', local(folder) + (extras.length > 0 ? `[${extras.join()}]` : '')] : []),
      ...unique([...enclosing, ...siblingsOf(project, manifest)]).flatMap((each) => ['-e', local(each)]),
      ...chosen.flatMap((name) => ['--group', `${path.join(folder, 'pyproject.toml')}:${name}`]),
      ...lists.flatMap((file) => ['-r', file]),
    ];
    return buildScript(
      `python3 -m venv --clear ${quote([`${OUT}/venv-${environment}`])}`,
      ...(chosen.length > 0 ? [`${pip} 'pip>=25.1'`] : []),
      `${pip} ${harness} ${quote(words)}`.trimEnd(),
    );
  };
  return unique([FOR_BENCHMARKS, FOR_TESTS].map(buildWith));
}

/** Returns the folders of the repository's other packages that a package needs. pip would take them from the index. */
function siblingsOf(project: Project, manifest: Manifest | undefined): string[] {
  const plain = (requirement = ''): string =>
    (/^[\w.-]*/.exec(requirement)?.[0] ?? '').toLowerCase().replace(/[_.]/g, '-');
  const packages = new Map(
    project.files
      .filter((file) => path.basename(file) === 'pyproject.toml')
      .map((file) => ({
        folder: path.dirname(file),
        project: manifestIn(project, path.dirname(file))?.project,
      }))
      .map((each) => [plain(each.project?.name), each]),
  );
  const needed = new Set(manifest?.project?.dependencies.map(plain));
  for (const name of needed)
    for (const each of packages.get(name)?.project?.dependencies ?? []) needed.add(plain(each));
  needed.delete(plain(manifest?.project?.name));
  return [...needed].flatMap((name) => packages.get(name)?.folder ?? []);
}
