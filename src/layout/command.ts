// Finds the files that a linker's command names, and rewrites the command to use other ones.
import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { split } from 'shlex';
import { unique } from '../common/lists.js';
import { isProgram, startOf } from '../system/elf.js';
import { isThinArchive, memberNames } from './archive.js';
import type { Invocation } from './link.js';

/** An option with its value, or a word by itself. */
interface Argument {
  role: 'output' | 'folder' | 'library' | 'listing' | 'scratch' | 'text' | 'other';
  /** The words before the value. The last of them is a prefix that is joined to the value, and may be empty. */
  before: string[];
  value: string;
}

/**
 * The role of each linker option that matters here and takes a value. A `text` value may name a file, but is never
 * rewritten, since the linker copies that name into its output or runs it.
 */
const ROLES: [Argument['role'], RegExp][] = [
  ['output', /^(-o|--output)$/],
  ['folder', /^(-L|--library-path)$/],
  ['library', /^(-l|--library)$/],
  ['listing', /^--?(Map|dependency-file|reproduce|why-extract)$/],
  ['text', /^(-h|-R|--?(soname|rpath|rpath-link|plugin|dynamic-linker|extld|extldflags))$/],
];
const OBSTACLES: [RegExp, string][] = [
  [/^(-T(?!text|data|bss|rodata|ldata)|-dT$|--?(default-)?script(=|$))/, 'is linked with a linker script'],
  [/^--?((symbol|section|call-graph)-ordering-file|section-order)(=|$)/, 'is linked with an order file'],
];
/** Matches a line of the importcfg file, which tells Go's linker where each package is. */
const GO_PACKAGE = /^(packagefile [^=]+=)(.+)$/gm;

function argumentsOf(words: string[]): Argument[] {
  const roleOf = (option: string): Argument['role'] | undefined =>
    ROLES.find(([, form]) => form.test(option))?.[0];
  const found: Argument[] = [];
  for (let at = 0; at < words.length; at++) {
    const word = words[at] ?? '';
    const role = roleOf(word);
    if (role) {
      found.push({ role, before: [word, ''], value: words[++at] ?? '' });
      continue;
    }
    // GCC's driver names a temporary file here, which the linker writes.
    const [scratch] = /^-plugin-opt=-fresolution=/.exec(word) ?? [];
    const [joined = ''] = /^-[Ll]|^-[^=]+=/.exec(word) ?? [];
    const prefix = scratch ?? joined;
    const own = scratch ? 'scratch' : (roleOf(prefix.replace(/=$/, '')) ?? 'other');
    found.push({ role: own, before: [prefix], value: word.slice(prefix.length) });
  }
  return found;
}

function isFile(file: string): boolean {
  try {
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** Replaces each `@file` with the words in that file. */
export function expandResponseFiles(words: string[], cwd: string): string[] {
  return words.flatMap((word) => {
    const file = path.resolve(cwd, word.slice(1));
    return word.startsWith('@') && isFile(file)
      ? expandResponseFiles(split(readFileSync(file, 'utf8')), cwd)
      : word;
  });
}

export function outputFileOf({ words, cwd }: Invocation): string {
  return path.resolve(cwd, argumentsOf(words).findLast(({ role }) => role === 'output')?.value ?? 'a.out');
}

/** Returns the files that the link may have read, in the command's order. */
export function inputsOf({ kind, words, cwd }: Invocation): string[] {
  const all = argumentsOf(words);
  const folders = all.filter(({ role }) => role === 'folder').map(({ value }) => value);
  const named = all.flatMap(({ role, value }) => {
    if (role !== 'library') return role === 'other' ? value : [];
    const names = value.startsWith(':') ? [value.slice(1)] : [`lib${value}.so`, `lib${value}.a`];
    return folders.flatMap((folder) => names.map((name) => path.join(folder, name)));
  });
  const files = named.map((file) => path.resolve(cwd, file)).filter(isFile);
  const within = (file: string): string[] => {
    if (kind === 'go' && isImportConfig(file))
      return Array.from(readFileSync(file, 'utf8').matchAll(GO_PACKAGE), (line) =>
        path.resolve(cwd, line[2] ?? ''),
      );
    if (!isThinArchive(startOf(file))) return [];
    return memberNames(readFileSync(file)).map((name) => path.resolve(path.dirname(file), name));
  };
  return unique(files.flatMap((file) => [file, ...within(file).filter(isFile)]));
}

export function isImportConfig(file: string): boolean {
  return path.basename(file).startsWith('importcfg');
}

/**
 * Returns why the link cannot be repeated with padding, if the command places code itself with a script or an order
 * file.
 */
export function obstacleOf({ kind, words }: Invocation, inputs: string[]): string | undefined {
  if (kind === 'go') return undefined;
  // A linker treats any input that is text as a linker script.
  const isScript = (file: string): boolean =>
    !/^(.ELF|!<arch>|BC)/s.test(startOf(file).toString('latin1')) &&
    /\bSECTIONS\s*\{/.test(readFileSync(file, 'latin1'));
  const all = inputs.some(isScript) ? [...words, '-T'] : words;
  return OBSTACLES.find(([form]) => all.some((word) => form.test(word)))?.[1];
}

/**
 * Returns the linker's arguments, rewritten to link `output` from the copies of `inputs`. Each copy is at its original
 * path under `mirror`.
 */
export function redirect(
  { words, cwd }: Invocation,
  inputs: string[],
  { mirror, output }: { mirror: string; output: string },
): string[] {
  const [files, folders] = [new Set(inputs), new Set(inputs.map((file) => path.dirname(file)))];
  const valuesOf = ({ role, value }: Argument): string[] => {
    const file = path.resolve(cwd, value);
    if (role === 'output') return [output];
    if (role === 'listing') return [];
    if (role === 'scratch') return [path.join(mirror, path.basename(value))];
    // The original folder stays in the search path, since it may hold libraries that were not copied.
    if (role === 'folder')
      return [...(folders.has(file) ? [mirror + file] : []), /^[/=]/.test(value) ? value : file];
    // The link runs in the mirror, so a relative path already finds the copy. A shared library's path is left alone,
    // since the linker may write it into the output.
    const isCopied = role === 'other' && path.isAbsolute(value) && files.has(file);
    return [isCopied && !isProgram(startOf(file)) ? mirror + file : value];
  };
  const all = argumentsOf(words);
  const rewritten = all.flatMap((each) =>
    valuesOf(each).flatMap((value) => [...each.before.slice(0, -1), `${each.before.at(-1) ?? ''}${value}`]),
  );
  return all.some(({ role }) => role === 'output') ? rewritten : [...rewritten, '-o', output];
}

/** Rewrites Go's importcfg file, which tells the linker where each package is, to name the copies under `mirror`. */
export function redirectImports(text: string, inputs: string[], mirror: string): string {
  return text.replace(GO_PACKAGE, (line, start: string, file: string) =>
    inputs.includes(file) ? start + mirror + file : line,
  );
}
