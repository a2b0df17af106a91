// Has Cargo compile Criterion and Divan with their adapters, through native/adapters/rust/wrapper.sh.
import { readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { orElse } from '../common/errors.js';
import { unique } from '../common/lists.js';
import { CARGO_FOLDERS, cargoSetting } from '../config/cargo-settings.js';
import type { Addition, Site } from './site.js';

const WRAPPER = { key: 'rustc-wrapper', variables: ['RUSTC_WRAPPER', 'CARGO_BUILD_RUSTC_WRAPPER'] };

/** Returns the addition that sets the wrapper, if the tree uses either harness. The user's own wrapper is still called. */
export function cargoWrapper(adapters: string, { workspace, cwd, env }: Site, files: string[]): Addition {
  const textOf = (file: string): string => orElse(() => readFileSync(file, 'utf8'), '');
  const manifests = files
    .filter((file) => path.basename(file) === 'Cargo.toml')
    .map((file) => path.join(workspace.root, file));
  if (!manifests.some((file) => /\b(criterion|divan)\b/.test(textOf(file)))) return () => ({});

  // Cargo does not compile a crate again for a new wrapper, but it does once the crate's library has gone.
  const folder = path.join(adapters, 'rust');
  const outputs = [
    ...CARGO_FOLDERS.flatMap((setting) => cargoSetting(setting, cwd, { ...process.env, ...env })?.file ?? []),
    ...manifests.map((file) => path.join(file, '../target')),
  ];
  for (const output of unique(outputs))
    for (const sources of globSync('{*,*/*}/deps/{criterion,divan}-*.d', { cwd: output, absolute: true }))
      if (!textOf(sources).includes(folder))
        rmSync(path.join(sources, `../lib${path.basename(sources, '.d')}.rlib`), { force: true });

  return (given) => {
    const { written = '', file = '' } = cargoSetting(WRAPPER, cwd, given) ?? {};
    return {
      RUSTC_WRAPPER: `${folder}/wrapper.sh`,
      TAILGATE_RUSTC_WRAPPER: written.includes('/') ? file : written,
    };
  };
}
