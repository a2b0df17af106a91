import { globSync } from 'tinyglobby';
import { TailgateError } from '../common/errors.js';
import type { Log } from '../common/log.js';
import { sourceFilesOf } from '../config/workspace.js';
import { repositoryOf } from '../system/git.js';
import { cargo } from './projects/cargo.js';
import { cmake } from './projects/cmake.js';
import { go } from './projects/go.js';
import { make } from './projects/make.js';
import { npm } from './projects/npm.js';
import { pytest } from './projects/pytest.js';
import type { Detector, Proposal } from './proposal.js';

const DETECTORS: Detector[] = [cmake, make, cargo, go, pytest, npm];
const IGNORED_FOLDERS = /(^|\/)(\.\w+|node_modules|site-packages)\//;

/** Returns the targets that could be measured in a folder. A project that cannot be read causes only a warning. */
export async function detectTargets(folder: string, log: Log): Promise<Proposal[]> {
  const all = (await repositoryOf(folder))
    ? await sourceFilesOf({ root: folder })
    : globSync('**', {
        cwd: folder,
        followSymbolicLinks: false,
        deep: 8,
        ignore: ['**/node_modules', 'target', 'build'],
      });
  const project = { folder, log, files: all.filter((file) => !IGNORED_FOLDERS.test(file)).sort() };
  const proposals: Proposal[] = [];
  for (const detect of DETECTORS) {
    try {
      proposals.push(...(await detect(project)));
    } catch (error) {
      if (!(error instanceof TailgateError)) throw error;
      log.step(`warning: ${error.message}`);
    }
  }
  const taken = new Map<string, number>();
  return proposals.map((proposal) => {
    const count = (taken.get(proposal.name) ?? 0) + 1;
    taken.set(proposal.name, count);
    return count > 1 ? { ...proposal, name: `${proposal.name}-${count}` } : proposal;
  });
}
