// Reads the packages of a Cargo workspace from `cargo metadata`.
import path from 'node:path';
import { z } from 'zod';
import { runProcess, succeeded } from '../system/process.js';

const cargoPackage = z
  .object({
    name: z.string(),
    manifest_path: z.string(),
    dependencies: z.array(
      z.object({
        name: z.string(),
        rename: z.string().nullish(),
        kind: z.string().nullish(),
        path: z.string().optional(),
      }),
    ),
    targets: z.array(
      z.object({
        name: z.string(),
        kind: z.array(z.string()),
        src_path: z.string(),
        'required-features': z.array(z.string()).default([]),
      }),
    ),
  })
  .transform((each) => ({ ...each, folder: path.dirname(each.manifest_path) }));

const metadata = z.object({ packages: z.array(cargoPackage), workspace_root: z.string() });

export type CargoPackage = z.output<typeof cargoPackage>;
export type CargoWorkspace = z.output<typeof metadata>;

/** Returns the Cargo workspace, or Cargo's error message. It downloads nothing and writes nothing. */
export async function readCargo(cwd: string): Promise<CargoWorkspace | string> {
  const argv = ['/bin/sh', '-c', 'cargo metadata --format-version 1 --no-deps --offline'];
  const outcome = await runProcess({ argv, cwd, timeoutNs: 120e9, capture: true });
  if (!succeeded(outcome)) return outcome.lastLines[0] ?? 'cargo metadata failed';
  return metadata.parse(JSON.parse(outcome.stdout));
}

/**
 * Returns the packages in `tops` and every workspace member that they depend on. Dependencies are matched by name,
 * because a `[patch]` can replace a registry crate with a member.
 */
export function withDependencies({ packages }: CargoWorkspace, tops: CargoPackage[]): CargoPackage[] {
  const reached = new Set(tops);
  for (const user of reached) {
    const names = user.dependencies
      .filter(({ kind }) => kind !== 'dev' || tops.includes(user))
      .map(({ name }) => name);
    for (const member of packages) if (names.includes(member.name)) reached.add(member);
  }
  return [...reached];
}
