// Makes function names readable, and tells which functions belong to the platform and not to the user's program.
import path from 'node:path';
import { outputOf } from './binutils.js';

/** The suffixes that compilers add to the name of a copy or a part of a function. */
const CLONE = /(\.(isra|part|constprop|cold|llvm|lto_priv|localalias|__uniq|specialized)(\.\d+)?)+$/;
const LONGEST_NAME = 300;

/** Maps each C++ or Rust symbol to its name without mangling, parameters and hashes. */
export async function demangle(symbols: string[]): Promise<Map<string, string>> {
  const plain = symbols.map((symbol) => symbol.replace(/@.*/, '').replace(CLONE, ''));
  const mangled = plain.filter((symbol) => /^_[ZR]/.test(symbol));
  const output =
    mangled.length > 0 ? await outputOf(['c++filt', '--no-params', '--no-verbose'], mangled) : '';
  const lines = output.split('\n');
  const demangled = new Map(mangled.map((symbol, at) => [symbol, lines[at]]));
  return new Map(plain.map((symbol, at) => [symbols[at] ?? '', shortened(demangled.get(symbol) || symbol)]));
}

/** Shortens a demangled name. The standard library's template arguments are dropped, since they would fill the line. */
function shortened(name: string): string {
  let short = name.replace(/\(anonymous namespace\)::|\[abi:\w+\]|(?<=std::)__(cxx1)?1::/g, '');
  const innermostArguments = /(?<!operator<?)<[^<>]*>/g;
  while (/^(std|__gnu_cxx)::/.test(short) && short.search(innermostArguments) >= 0)
    short = short.replace(innermostArguments, '');
  return short.slice(0, LONGEST_NAME);
}

/** Matches the names of functions in the standard libraries of C++ and Rust, and in Tailgate's own runtime. */
const PLATFORM_NAME =
  /^(<*&?(mut )?(std|__gnu_cxx|__cxxabiv1|core|alloc|hashbrown|__rustc|tailgate)::|<[^:]* as (core|alloc|std)::|operator (new|delete)|_start$|__(rust|rdl)_|(tg|tailgate)_)/;
const PLATFORM_FILE =
  /^\/usr\/(local\/)?(include|lib)\/|^\/rustc?\/|\/include\/c\+\+\/|\/lib\/(gcc|clang|rustlib)\//;

/**
 * Says whether a function belongs to a standard library or to Tailgate. `goSources` is given for a Go program, and is
 * the folder of Go's standard library.
 */
export function isOfPlatform(name: string, file: string | undefined, goSources?: string): boolean {
  if (goSources !== undefined)
    return /^(runtime|internal)[./]/.test(name) || (file?.startsWith(`${goSources}/`) ?? false);
  return file === undefined
    ? PLATFORM_NAME.test(name)
    : PLATFORM_FILE.test(file) || /^(tg|tailgate)(_|::)/.test(name);
}

/** Returns the folder of Go's standard library, from the files of some of a program's functions. */
export function goSourcesOf(files: string[]): string {
  const ofRuntime = files.find((file) => file.includes('/src/runtime/'));
  return ofRuntime?.slice(0, ofRuntime.lastIndexOf('/runtime/')) ?? path.sep;
}
