// Finds the targets that a change cannot have affected, so that they can be skipped. In doubt, a target is measured.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { listWords } from '../common/lists.js';
import type { Log } from '../common/log.js';
import { readCargo, type CargoWorkspace } from '../config/cargo.js';
import { neededBy } from '../config/needs.js';
import {
  cargoCallOf,
  globOf,
  governs,
  isUnder,
  reachOfCargo,
  reachOfPaths,
  type Glob,
} from '../config/affects.js';
import { INHERITED_KEYS, configFor, type Config, type TargetConfig } from '../config/schema.js';
import { secretsOf } from '../config/secrets.js';
import { cwdOf, sourceFilesOf, type Workspace } from '../config/workspace.js';
import type { Shard } from '../report/schema.js';
import { shareOf } from '../report/shards.js';
import { changedFiles } from '../system/git.js';

/** Returns this shard's targets, without those that the change since `base` cannot have affected. */
export async function chooseTargets(
  workspace: Workspace,
  shard: Shard | undefined,
  base: { commit: string; config: Config | undefined } | undefined,
  log: Log,
): Promise<{ chosen: string[]; skipped: string[]; warnings: string[] }> {
  const { config, picked, folder } = workspace;
  const share = shareOf(Object.entries(config.targets), shard);
  const isNamed = picked && 'patterns' in picked;
  const { skipped = [], warnings = [] } =
    base?.config && !isNamed
      ? await unaffected(share, workspace, { commit: base.commit, config: base.config })
      : {};
  if (skipped.length > 0) log.step(`Skipping what the change does not affect: ${listWords(skipped, 10)}`);
  const chosen = share.filter(([name]) => !skipped.includes(name));
  // A secret that is not set is reported before any time is spent.
  for (const [name, target] of new Map(chosen.flatMap((each) => [each, ...neededBy(config, each[1])])))
    secretsOf(name, target, folder);
  return { chosen: chosen.map(([name]) => name), skipped, warnings };
}

async function unaffected(
  targets: [string, TargetConfig][],
  workspace: Workspace,
  base: { commit: string; config: Config },
): Promise<{ skipped?: string[]; warnings?: string[] }> {
  const { root, config } = workspace;
  if (!targets.some(([, target]) => target.paths.length > 0 || cargoCallOf(target))) return {};
  const warnings: string[] = [];
  const absolute = (files: string[]): string[] => files.map((file) => path.join(root, file));
  const changed = absolute(await changedFiles(root, base.commit));
  const known = [...changed, ...absolute(await sourceFilesOf(workspace))];
  const cargos = new Map<string, CargoWorkspace | string>();

  const namesNothing = (name: string, { pattern, isNegated, fits }: Glob): boolean => {
    if (isNegated || known.some(fits)) return false;
    warnings.push(
      `The path "${pattern}" of ${name} matches no file, so the target is never skipped. Correct it in "paths".`,
    );
    return true;
  };
  const cargoOf = async (target: TargetConfig): Promise<ReturnType<typeof reachOfCargo>> => {
    const [call, cwd] = [cargoCallOf(target), cwdOf(workspace, target)];
    if (call === undefined || !existsSync(cwd)) return undefined;
    const cargo = cargos.get(cwd) ?? (await readCargo(cwd));
    cargos.set(cwd, cargo);
    return typeof cargo === 'string' ? undefined : reachOfCargo(call, cwd, cargo);
  };
  const isSpared = async (name: string, target: TargetConfig): Promise<boolean> => {
    const home = path.join(workspace.folder, target.home);
    const globs = target.paths.map((pattern) => globOf(pattern, home));
    if (globs.filter((glob) => namesNothing(name, glob)).length > 0) return false;
    if (settingsOf(config, name) !== settingsOf(base.config, name)) return false;
    const [cargo, byPaths] = [await cargoOf(target), reachOfPaths(globs)];
    const isOwn = (file: string): boolean =>
      target.home !== '' && isUnder(home, file) && !globs.some(({ fits }) => fits(file));
    return changed.every((file) => {
      if (governs(file, [cwdOf(workspace, target)]) || cargo?.affects(file)) return false;
      return globs.length > 0 ? !byPaths(file) && !isOwn(file) : cargo?.spares(file);
    });
  };

  const spared = new Map<string, boolean>();
  const skipped: string[] = [];
  for (const named of targets) {
    const all = [named, ...neededBy(config, named[1])];
    for (const [name, target] of all) spared.set(name, spared.get(name) ?? (await isSpared(name, target)));
    if (all.every(([name]) => spared.get(name))) skipped.push(named[0]);
  }
  // If no file changed, the user is comparing a commit with itself on purpose, so nothing is skipped.
  return { skipped: changed.length > 0 ? skipped : [], warnings };
}

/** Returns all that the config says about a target, as a text that can be compared. */
export function settingsOf(config: Config, name: string): string {
  const own = configFor(config, name);
  return JSON.stringify([
    Object.hasOwn(config.builds, name) && config.builds[name],
    INHERITED_KEYS.map((key) => own[key]),
  ]);
}
