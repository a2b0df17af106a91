import path from 'node:path';
import { groupBy } from '../../common/lists.js';
import { quote } from '../../system/process.js';
import { plainProgram } from '../programs.js';
import {
  OUT,
  buildScript,
  filesWith,
  likeliest,
  nameOfFolder,
  nearestWith,
  usesRelease,
  sourceText,
  type Detector,
  type Keys,
  type Project,
  type Proposal,
} from '../proposal.js';

export const go: Detector = { manifest: /^go\.(mod|work)$/, detect };

function detect(project: Project): Proposal[] {
  const packagesWith = (name: RegExp, sign: RegExp): { name: string; folder: string; files: string[] }[] =>
    Array.from(
      groupBy(filesWith(project, name, sign), (file) => path.dirname(file)),
      ([folder, files]) => ({
        name: nameOfFolder(project, folder),
        folder,
        files,
      }),
    );
  // A package's tests expect to run in its folder.
  const keysOf = (folder: string, build: string, file: string): Keys => ({
    cwd: folder === '.' ? undefined : folder,
    build: buildScript(`${build} -o ${quote([file])}`),
    run: quote([file]),
    artifacts: [path.join(folder, file)],
  });

  const benchmarks = packagesWith(/_test\.go$/, /^func Benchmark\w*\(/m).map(({ name, folder }): Proposal => {
    const keys = keysOf(folder, 'go test -c', `${OUT}/${name}.test`);
    const run = `${keys.run} -test.run '^$' -test.bench . -test.benchmem`;
    return {
      name,
      about: 'It has Go benchmarks.',
      fault: releaseUsedIn(project, folder),
      keys: { ...keys, run, format: 'go' },
      fallbacks: [{ run: `${run} -test.benchtime 100ms` }],
      mend: (lines, failed) => {
        const broken = lines.flatMap((line) => /^--- FAIL: (Benchmark\w*)/.exec(line)?.[1] ?? []);
        if (broken.length === 0 || failed.run.includes('-test.skip')) return undefined;
        return { run: `${failed.run} -test.skip '^(${broken.join('|')})$'` };
      },
    };
  });
  if (benchmarks.length > 0) return benchmarks;
  return likeliest(packagesWith(/(?<!_test)\.go$/, /^package main\b/m)).map(({ name, folder, files }) =>
    plainProgram({
      name,
      // Go would otherwise write the commit into the program, which would then differ in every change.
      keys: keysOf(folder, 'go build -buildvcs=false', `${OUT}/${name}`),
      text: files.map((file) => sourceText(project, file)).join('\n'),
    }),
  );
}

/** Returns a fault if a folder is in a module of its own, which takes the top module from the proxy. */
function releaseUsedIn(project: Project, folder: string): string | undefined {
  const module = nearestWith(project, path.join(folder, 'go.mod'), 'go.mod');
  const [, top] = /^module\s+(\S+)/m.exec(sourceText(project, 'go.mod')) ?? [];
  if (module === '.' || top === undefined || project.files.includes('go.work')) return undefined;
  const lines = sourceText(project, path.join(module, 'go.mod'))
    .split('\n')
    .filter((line) => line.split(/\s+/).includes(top));
  if (lines.length === 0 || lines.some((line) => line.includes('=>'))) return undefined;
  return usesRelease(top, `Add a "replace" for it to ${module}/go.mod.`);
}
