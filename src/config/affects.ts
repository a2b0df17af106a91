// Decides which files can affect a target, from its `paths` and from Cargo's dependency graph. All paths are absolute.
import path from 'node:path';
import picomatch from 'picomatch';
import { withDependencies, type CargoPackage, type CargoWorkspace } from './cargo.js';
import type { TargetConfig } from './schema.js';

export type FileTest = (file: string) => boolean;

/** Matches the path of a build file, which affects everything in its folder and below. */
const BUILD_FILE =
  /\/(CMakeLists\.txt|CMakePresets\.json|(GNUm|M|m)akefile|meson\.build|Cargo\.(toml|lock)|rust-toolchain(\.toml)?|\.cargo\/config(\.toml)?|go\.(mod|sum|work)|package(-lock)?\.json|pyproject\.toml)$/;

export function isUnder(folder: string, file: string): boolean {
  return file === folder || file.startsWith(`${folder}/`);
}

export function governs(file: string, folders: string[]): boolean {
  return BUILD_FILE.test(file) && folders.some((folder) => isUnder(file.replace(BUILD_FILE, ''), folder));
}

export interface Glob {
  pattern: string;
  isNegated: boolean;
  /** The absolute path of the part of the pattern before any wildcard. */
  base: string;
  fits: FileTest;
}

/** Compiles a pattern that is relative to `folder`. A pattern that matches a folder matches everything in it. */
export function globOf(pattern: string, folder: string): Glob {
  const { negated, base: start, glob } = picomatch.scan(pattern);
  const base = path.resolve(folder, start.replace(/^\/+/, ''));
  const fitsRest =
    glob === '' ? () => true : picomatch([glob, `${glob.replace(/\/$/, '')}/**`], { dot: true });
  // A file above `base` matches too, because git reports a changed submodule by its folder and not by its files.
  const fits: FileTest = (file) =>
    isUnder(base, file) ? fitsRest(file.slice(base.length + 1)) : !negated && isUnder(file, base);
  return { pattern, isNegated: negated, base, fits };
}

/**
 * Returns a test of whether a file affects a target with these `paths`. The last matching pattern decides. A list that
 * starts with a `!` pattern includes every other file.
 */
export function reachOfPaths(globs: Glob[]): FileTest {
  const bases = globs.filter(({ isNegated }) => !isNegated).map(({ base }) => base);
  return (file) => {
    const last = globs.findLast(({ fits }) => fits(file));
    return last ? !last.isNegated : (globs[0]?.isNegated ?? false) || governs(file, bases);
  };
}

/**
 * Matches a single Cargo command, after any variable assignments. It rejects flags and shell syntax that could select
 * packages without naming them.
 */
const CARGO_CALL =
  /^(\w+=("[^"]*"|'[^']*'|[^\s"']*)\s+)*cargo\s+(\+\S+\s+)?(build|bench|run|test|rustc)\b(?!.*(--workspace|--all\b(?!-)|--manifest-path|[$`;|&\n]))/s;

export function cargoCallOf({ build, run }: TargetConfig): string | undefined {
  const command = (build ?? run).replaceAll('\\\n', ' ');
  return CARGO_CALL.test(command) ? command.split(' -- ')[0] : undefined;
}

/** Returns the packages that a Cargo command builds, or undefined if the command does not show which they are. */
function packagesOf(call: string, cwd: string, cargo: CargoWorkspace): CargoPackage[] | undefined {
  const named = (flag: RegExp): string[] => Array.from(call.matchAll(flag), (match) => match[1] ?? '');
  const [packages, products] = [
    named(/\s(?:-p\s*|--package[\s=]+)(\S+)/g),
    named(/\s--(?:bin|bench|example)[\s=]+(\S+)/g),
  ];
  const found =
    packages.length > 0
      ? packages.map((name) => cargo.packages.filter((each) => each.name === name))
      : products.length > 0
        ? products.map((name) =>
            cargo.packages.filter(({ targets }) => targets.some((each) => each.name === name)),
          )
        : [cargo.packages.filter(({ folder }) => folder === cwd && cwd !== cargo.workspace_root)];
  return found.every((some) => some.length > 0) ? found.flat() : undefined;
}

/**
 * Returns tests for the files that surely affect a Cargo target (`affects`) and, among the rest, those that surely do
 * not (`spares`). Cargo's graph says nothing about a file that passes neither.
 */
export function reachOfCargo(
  call: string,
  cwd: string,
  cargo: CargoWorkspace,
): { affects: FileTest; spares: FileTest } | undefined {
  const tops = packagesOf(call, cwd, cargo);
  if (!tops) return undefined;
  const used = withDependencies(cargo, tops);
  const isMember = (folder: string): boolean => cargo.packages.some((each) => each.folder === folder);
  const outside = used.flatMap(({ dependencies }) =>
    dependencies.filter((each) => each.path && !isMember(each.path)),
  );
  // The dependencies of a crate outside the workspace are unknown, unless it is Tailgate's own crate.
  const isWhole = outside.every(({ name }) => name === 'tailgate');
  const folders = [...used.map(({ folder }) => folder), ...outside.flatMap((each) => each.path ?? [])];
  const sources = used.flatMap(({ targets }) =>
    targets
      .map((each) => path.dirname(path.resolve(each.src_path)))
      .filter((folder) => folder !== cargo.workspace_root),
  );
  const ownerOf = (file: string): CargoPackage | undefined =>
    cargo.packages
      .filter(({ folder }) => isUnder(folder, file))
      .sort((a, b) => b.folder.length - a.folder.length)[0];
  return {
    affects(file) {
      const owner = ownerOf(file);
      if (governs(file, folders) || sources.some((folder) => isUnder(folder, file))) return true;
      return (
        !file.endsWith('.md') &&
        (owner ? used.includes(owner) : folders.some((folder) => isUnder(folder, file)))
      );
    },
    spares(file) {
      const owner = ownerOf(file);
      // The root package also contains files that any package may read, such as data, so it owns only its .rs files.
      const isOwned = owner !== undefined && (owner.folder !== cargo.workspace_root || file.endsWith('.rs'));
      return file.endsWith('.md') || (isWhole && isOwned);
    },
  };
}
