import { abandonedPaths } from '../common/ledger.js';
import { removeTree } from './scratch.js';
import { unregister } from './worktree.js';

/**
 * Removes the folders, worktrees and half-written files left by Tailgate processes that were killed. `salvage` is
 * called with each path before it is removed.
 */
export function clearLeftovers(salvage: (path: string) => void): void {
  for (const file of abandonedPaths()) {
    salvage(file);
    unregister(file);
    removeTree(file);
  }
}
