import path from 'node:path';
import { z } from 'zod';
import { TailgateError } from '../../common/errors.js';
import { readText } from '../../common/files.js';
import { unique } from '../../common/lists.js';
import { parseObject, validate } from '../../common/sealed.js';
import { quote } from '../../system/process.js';
import { plainProgram } from '../programs.js';
import {
  filesWith,
  nameOfFolder,
  nearestWith,
  sourceText,
  usesRelease,
  type Detector,
  type Project,
  type Proposal,
} from '../proposal.js';

const named = z.record(z.string(), z.string()).default({});
const schema = z.object({
  name: z.string().default(''),
  scripts: named,
  dependencies: named,
  devDependencies: named,
  packageManager: z.string().default(''),
});
type Manifest = z.output<typeof schema>;

const SCRIPT = /^(bench(marks?)?|perf)(:|$)/;
const IMPORTS_HARNESS = /(?:from|require\s*\(|import\s*\()\s*['"](?:tinybench|mitata|benchmark|benny)['"]/;
const VITEST_FILE = /\.bench(mark)?\.[cm]?[jt]sx?$/;
const WITHOUT_LOCK = 'npm install --no-package-lock --no-audit --no-fund --legacy-peer-deps';

export const npm: Detector = { manifest: /^package\.json$/, detect };

function detect(project: Project): Proposal[] {
  const packageOf = (file: string): string => nearestWith(project, file, 'package.json');
  const scripts = filesWith(project, /\.[cm]?[jt]s$/, IMPORTS_HARNESS);
  const suites = filesWith(project, VITEST_FILE, /['"]vitest['"]/);
  const folders = project.files
    .filter((file) => path.basename(file) === 'package.json')
    .map((file) => path.dirname(file));
  return folders.flatMap((folder) => {
    const [own, ownSuites] = [scripts, suites].map((files) =>
      files.filter((file) => packageOf(file) === folder),
    );
    const text = sourceText(project, path.join(folder, 'package.json'));
    if (!own?.length && !ownSuites?.length && !/"(bench|perf)/.test(text)) return [];
    const commands = commandsOf(
      manifestIn(project, folder),
      own?.map((file) => path.relative(folder, file)) ?? [],
      Boolean(ownSuites?.length),
    );
    const [build, ...others] = unique([true, false].map((isLocked) => buildOf(project, folder, isLocked)));
    return commands.map(([label, run]) => {
      const name = folder === '.' ? label : `${nameOfFolder(project, folder)}-${label}`;
      const keys = { cwd: folder === '.' ? undefined : folder, build, run };
      const hasHarness = Boolean(own?.length) || Boolean(ownSuites?.length);
      const proposal = hasHarness
        ? { name, about: 'It has benchmarks.', keys: { ...keys, format: 'auto' } }
        : plainProgram({ name, keys, text: '' });
      return {
        ...proposal,
        fault: releaseUsedIn(project, folder),
        fallbacks: others.map((each) => ({ build: each })),
      };
    });
  });
}

/** Returns a package's commands for benchmarks, each with a name: its scripts, or else one for each harness's file. */
function commandsOf({ scripts }: Manifest, files: string[], hasVitest: boolean): [string, string][] {
  const names = Object.keys(scripts).filter((name) => SCRIPT.test(name));
  if (names.length > 0) return names.map((name) => [name, `npm run --silent ${quote([name])}`]);
  const ofFiles = files.map((file): [string, string] => [path.parse(file).name, `node ${quote([file])}`]);
  return hasVitest ? [['vitest', 'npx vitest bench --run'], ...ofFiles] : ofFiles;
}

function manifestIn({ folder: root }: Project, folder: string): Manifest {
  const file = path.join(folder, 'package.json');
  const invalid = (why: string): Error => new TailgateError(`The scripts of ${file} are left out: ${why}.`);
  return validate(schema, parseObject(readText(path.join(root, file)), invalid), invalid);
}

/** Returns a fault if a package takes the top one from the registry, and imports nothing from outside its own folder. */
function releaseUsedIn(project: Project, folder: string): string | undefined {
  const [{ name }, { dependencies, devDependencies }] = [
    manifestIn(project, '.'),
    manifestIn(project, folder),
  ];
  const version = { ...dependencies, ...devDependencies }[name] ?? '';
  const reachesOut = filesWith(project, /\.[cm]?[jt]s$/, /['"]\.\.[/'"]/).some((file) =>
    file.startsWith(`${folder}/`),
  );
  if (folder === '.' || !/^([~^>=\d*]|latest)/.test(version) || reachesOut) return undefined;
  return usesRelease(
    name,
    `Give it the version "file:${path.relative(folder, '.')}" in ${folder}/package.json.`,
  );
}

/** Returns the script that installs and builds the top package, and then the package in `folder`. */
function buildOf(project: Project, folder: string, isLocked: boolean): string | undefined {
  const isWorkspace =
    project.files.includes('pnpm-workspace.yaml') ||
    sourceText(project, 'package.json').includes('"workspaces"');
  const lines = unique(['.', folder]).flatMap((each) => {
    const { scripts, dependencies, devDependencies, packageManager } = manifestIn(project, each);
    const has = (file: string): boolean => isLocked && project.files.includes(path.join(each, file));
    // npx fetches a package manager that the runner lacks.
    const manager = (name: string, usual: string): string =>
      `npx --yes ${packageManager.startsWith(`${name}@`) ? quote([packageManager.replace(/\+.*/, '')]) : usual}`;
    const install = has('pnpm-lock.yaml')
      ? `${manager('pnpm', 'pnpm@10')} install --frozen-lockfile`
      : has('yarn.lock')
        ? `${manager('yarn', 'yarn@1')} install`
        : has('package-lock.json')
          ? 'npm ci --no-audit --no-fund'
          : WITHOUT_LOCK;
    const needsInstall = isWorkspace
      ? each === '.'
      : Object.keys({ ...dependencies, ...devDependencies }).length > 0;
    const steps = [...(needsInstall ? [install] : []), ...(scripts.build ? ['npm run build'] : [])];
    const from = path.relative(folder, each);
    return steps.map((step) => (from ? `(cd ${quote([from])} && ${step})` : step));
  });
  return lines.join('\n') || undefined;
}
