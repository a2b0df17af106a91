import { filesIn } from '../common/files.js';
import { repositoryUrl } from './event.js';
import { UPLOAD_WAIT_BUDGET, isHostedByGitHub, transfer } from './transfer.js';

/** Returns whether the server accepts artifacts from @actions/artifact. GitHub Enterprise Server does not. */
export function takesArtifacts(): boolean {
  return Boolean(process.env.ACTIONS_RESULTS_URL) && isHostedByGitHub();
}

/** Uploads the files of a folder as an artifact of the run, and returns its address. */
export async function uploadFolder(name: string, folder: string): Promise<string | undefined> {
  // These are the characters that GitHub refuses in a name.
  const allowed = name.replace(/["\\/:<>|*?\r\n]/g, '-');
  const id = await transfer(
    { kind: 'artifact', name: allowed, files: filesIn(folder, ''), root: folder },
    folder,
    UPLOAD_WAIT_BUDGET,
  );
  const [repository, run] = [repositoryUrl(), process.env.GITHUB_RUN_ID];
  return repository && run && id !== undefined
    ? `${repository}/actions/runs/${run}/artifacts/${id}`
    : undefined;
}
