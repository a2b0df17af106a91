// Finds a Makefile's executables from a dry run, which shows what is linked and from which files.
import { realpathSync } from 'node:fs';
import path from 'node:path';
import { failure, quote, runProcess } from '../../system/process.js';
import { hasProbes, proposalsFor, type Executable } from '../executables.js';
import { sourceText, type Detector, type Project, type Proposal } from '../proposal.js';

const TIMEOUT_NS = 120e9;
const COMPILER = /(^|[\s/-])(cc|c\+\+|gcc|g\+\+|clang(\+\+)?)(-[\d.]+)?\s/;
const SOURCE = /\.(c|cc|cpp|cxx|C)$/;

export const make: Detector = { manifest: /^(GNUmakefile|[Mm]akefile)$/, detect };

async function detect(project: Project): Promise<Proposal[]> {
  const makefile = ['GNUmakefile', 'makefile', 'Makefile'].find((name) => project.files.includes(name));
  const hasSources = project.files.some((file) => SOURCE.test(file));
  if (
    !makefile ||
    !hasSources ||
    ['CMakeLists.txt', 'meson.build'].some((file) => project.files.includes(file))
  )
    return [];
  const text = sourceText(project, makefile);
  const ask = async (goals: string[]): Promise<string> => {
    const words = [
      'make',
      '--dry-run',
      '--always-make',
      '--keep-going',
      '--print-data-base',
      '--print-directory',
      ...goals,
    ];
    const command = { text: quote(words), cwd: project.folder, timeoutNs: TIMEOUT_NS };
    const outcome = await runProcess({ ...command, argv: words, capture: true, env: { LC_ALL: 'C' } });
    if (outcome.timedOut) throw failure('Make', command, outcome, 'Its targets are left out.');
    return outcome.stdout.replaceAll('\\\n', ' ');
  };
  // Benchmarks are seldom part of the default goal.
  const goals = Array.from(
    text.matchAll(/^([\w./-]*(?:bench|perf)[\w./-]*)\s*:(?!=)/gim),
    (match) => match[1] ?? '',
  );
  const said = [await ask([]), goals.length > 0 ? await ask(goals) : ''].join('\n');

  // Tailgate's flags go into CC and CXX, because a Makefile may override CFLAGS and the other usual variables.
  const compilerOf = (name: string): string =>
    new RegExp(`^${name} :?= (.+)$`, 'm').exec(said)?.[1]?.replace(/["$`\\]/g, '\\$&') ?? 'cc';
  const probes = ' $TAILGATE_CFLAGS -pthread -Wl,$TAILGATE_DIR/tailgate.o -Wno-unused-command-line-argument';
  const extra = `-g${hasProbes(project) && !/tailgate/i.test(text) ? probes : ''}`;
  const variables = ['CC', 'CXX'].map((name) => ` \\\n  ${name}="${compilerOf(name)} ${extra}"`);
  const isGoal = (file: string): boolean => said.includes(`\n${file}:`);
  return proposalsFor(
    project,
    executablesIn(said, project),
    // -B forces a rebuild. Make does not rebuild when flags change, and a stale head executable would pass the gate.
    ({ file }) => `make -B${isGoal(file) ? ` ${quote([file])}` : ''}${variables.join('')}`,
  );
}

/** Returns each line that a dry run prints for a command, with the folder in which Make would run it. */
function commandsIn(said: string, root: string): { line: string; folder: string }[] {
  const folders: string[] = [];
  return said.split('\n').flatMap((line) => {
    const [, move, folder = ''] =
      /^(?:# )?\S*make\S*: (Entering|Leaving) directory ['`](.*)'$/.exec(line) ?? [];
    if (move === 'Entering') folders.push(path.relative(root, folder));
    if (move === 'Leaving') folders.pop();
    // Lines from Make's printed database are skipped: its recipes are indented and their variables are not expanded.
    return move !== undefined || /^[\t#]|\$[(@<^]|^\S+ :?= /.test(line)
      ? []
      : [{ line, folder: folders.at(-1) ?? '' }];
  });
}

function executablesIn(said: string, { folder: root, files }: Project): Executable[] {
  const made = new Map<string, { inputs: string[]; isLinked: boolean }>();
  for (const { line, folder } of commandsIn(said, realpathSync(root))) {
    const words = line
      .split(/\s+/)
      .map((word) => (/^[-/]/.test(word) ? path.normalize(word) : path.join(folder, word)));
    const output =
      COMPILER.test(line) && words.includes('-o')
        ? words[words.indexOf('-o') + 1]
        : /^\S*ar\s/.test(line)
          ? words[2]
          : undefined;
    if (output)
      made.set(output, {
        inputs: words.filter((word) => word !== output),
        isLinked: !words.some((word) => /^-(c|S|E|MM?|shared)$/.test(word)) && !output.endsWith('.a'),
      });
  }
  const sourcesOf = (file: string, depth: number): string[] => {
    if (SOURCE.test(file)) return [file];
    const library = [...made.keys()].find(
      (each) => path.parse(each).name === file.replace(/^-l/, 'lib') && file.startsWith('-l'),
    );
    const { inputs } = made.get(library ?? file) ?? {};
    if (inputs) return depth < 5 ? inputs.flatMap((input) => sourcesOf(input, depth + 1)) : [];
    return file.endsWith('.o')
      ? files.filter((each) => SOURCE.test(each) && path.parse(each).name === path.parse(file).name)
      : [];
  };
  const sharedLibraries = [...made.keys()].filter((file) => /\.so(\.\d+)*$/.test(file));
  return [...made]
    .filter(([file, { isLinked }]) => isLinked && !/^(\/|\.\.\/)/.test(file))
    .map(([file, { inputs }]) => ({
      name: path.basename(file),
      file,
      sources: sourcesOf(file, 0),
      sharedLibraries: sharedLibraries.filter((library) =>
        inputs.some((input) => input === library || input === path.parse(library).name.replace(/^lib/, '-l')),
      ),
    }));
}
