import path from 'node:path';
import { globSync } from 'tinyglobby';
import { TailgateError } from '../common/errors.js';
import { unique } from '../common/lists.js';
import type { Log } from '../common/log.js';
import { sourceFilesOf } from '../config/workspace.js';
import { repositoryOf } from '../system/git.js';
import { bazel } from './projects/bazel.js';
import { cargo } from './projects/cargo.js';
import { cmake } from './projects/cmake.js';
import { go } from './projects/go.js';
import { jmh } from './projects/jmh.js';
import { make } from './projects/make.js';
import { meson } from './projects/meson.js';
import { npm } from './projects/npm.js';
import { python } from './projects/python.js';
import { suites } from './projects/suites.js';
import { BENCHMARK_NAME, type Detector, type Keys, type Project, type Proposal } from './proposal.js';

const DETECTORS: Detector[] = [cmake, meson, bazel, make, cargo, go, python, npm, jmh, suites];
/** These folders hold other people's code, or code that is only read by tests. */
const IGNORED_FOLDERS =
  /(^|\/)(\.[\w-]+|node_modules|site-packages|vendor|(third|3rd)[_-]?party|testdata|fixtures)\//;
/** A project in one of these folders is not a package of a monorepo. */
const SIDE_FOLDERS =
  /(^|\/)(examples?|samples?|docs?|tests?|fuzz|devel|deps|external|contrib|templates?)(\/|$)/;

/** Returns the targets that could be measured in a folder. A project that cannot be read is a warning, unless there is no other. */
export async function detectTargets(folder: string, log: Log): Promise<Proposal[]> {
  const all = (await repositoryOf(folder))
    ? await sourceFilesOf({ root: folder })
    : globSync('**', {
        cwd: folder,
        followSymbolicLinks: false,
        deep: 8,
        ignore: ['**/node_modules', 'target', 'build'],
      });
  const top = { folder, log, files: all.filter((file) => !IGNORED_FOLDERS.test(file)).sort() };
  const [proposals, faults]: [Proposal[], TailgateError[]] = [[], []];
  for (const detector of DETECTORS)
    for (const within of foldersOf(top, detector)) {
      try {
        proposals.push(...(await detector.detect(partOf(top, within))).map((each) => movedTo(within, each)));
      } catch (error) {
        if (!(error instanceof TailgateError)) throw error;
        faults.push(error);
      }
    }
  const last = proposals.length === 0 ? faults.pop() : undefined;
  for (const { message } of faults) log.step(`warning: ${message}`);
  if (last) throw last;
  // Where a project has benchmarks, probes or a server, its other programs are tools and examples.
  const hasBetter = proposals.some(({ keys }) => keys.format !== 'command');
  const isWanted = ({ name, keys }: Proposal): boolean =>
    !hasBetter || keys.format !== 'command' || BENCHMARK_NAME.test(name);
  const taken = new Map<string, number>();
  return proposals.filter(isWanted).map((proposal) => {
    const count = (taken.get(proposal.name) ?? 0) + 1;
    taken.set(proposal.name, count);
    return count > 1 ? { ...proposal, name: `${proposal.name}-${count}` } : proposal;
  });
}

/** Returns the outermost folders that have a detector's manifest. A monorepo has several. */
function foldersOf({ files }: Project, { manifest }: Detector): string[] {
  if (!manifest) return ['.'];
  const folders = unique(
    files.filter((file) => manifest.test(path.basename(file))).map((file) => path.dirname(file)),
  );
  if (folders.includes('.')) return ['.'];
  return folders.filter(
    (folder) => !SIDE_FOLDERS.test(folder) && !folders.some((other) => folder.startsWith(`${other}/`)),
  );
}

function partOf(top: Project, within: string): Project {
  if (within === '.') return top;
  const files = top.files
    .filter((file) => file.startsWith(`${within}/`))
    .map((file) => path.relative(within, file));
  return { ...top, folder: path.join(top.folder, within), files };
}

/** Returns a proposal for a package as the top folder's config must write it. */
function movedTo(within: string, proposal: Proposal): Proposal {
  if (within === '.') return proposal;
  const moved = <T extends Partial<Keys>>(keys: T, isWhole = false): T => ({
    ...keys,
    ...((isWhole || 'cwd' in keys) && { cwd: path.join(within, keys.cwd ?? '') }),
    ...(keys.artifacts && { artifacts: keys.artifacts.map((file) => path.join(within, file)) }),
  });
  return {
    ...proposal,
    keys: moved(proposal.keys, true),
    fallbacks: proposal.fallbacks?.map((keys) => moved(keys)),
  };
}
