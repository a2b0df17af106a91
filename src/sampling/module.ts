// Maps the addresses of one executable or shared library to functions, files and lines.
import path from 'node:path';
import { TailgateError } from '../common/errors.js';
import { lastAtOrBefore, sum, unique } from '../common/lists.js';
import { PSEUDO_FRAMES, type Code, type Frame } from '../profile/stacks.js';
import { SectionFlag, type Section } from '../system/elf.js';
import { mask } from '../system/secrets.js';
import { outputOf } from './binutils.js';
import { demangle, goSourcesOf, isOfPlatform } from './names.js';
import { BY_FRAME_POINTER, readUnwindTable, type Rule, type UnwindTable } from './unwind.js';

/**
 * The size of the largest unwind table that is read. A larger one would take many seconds, so frame pointers are
 * followed instead.
 */
const LARGEST_UNWIND_TABLE = 8 << 20;
/** The sections that hold unwind tables. C, C++ and Rust use the first, and Go the others. */
const UNWIND_SECTIONS = ['.eh_frame', '.debug_frame', '.zdebug_frame'];

/** A function's symbol, which may still be mangled, and a source line in that function. */
interface Source {
  symbol: string;
  file?: string;
  line?: number;
}

export class Module {
  private readonly codes = new Map<number, Code>();
  private readonly rules = new Map<number, Rule>();
  private table: UnwindTable | undefined;
  private symbolAt: ((address: number) => string | undefined) | undefined;
  private readonly sourceFiles = new Set<string>();

  constructor(
    private readonly file: string,
    /** The name that is shown for code in this module that has no symbol. */
    private readonly title: string,
    private readonly sections: Section[],
    private readonly isSystem: boolean,
    /** Maps a source file, as the compiler named it, to its path in the repository. */
    private readonly locate: (file: string) => string,
  ) {}

  private has(section: string): boolean {
    return this.sections.some(({ name }) => name === section);
  }

  /** Returns the address that the linker gave to an offset in the file, or -1 if the offset is not in code. */
  addressOf(offset: number): number {
    const section = this.sections.find(
      (each) => each.flags & SectionFlag.execute && offset >= each.offset && offset < each.offset + each.size,
    );
    return section ? section.address + offset - section.offset : -1;
  }

  /** Returns the code at an address. Its frames stay empty until `resolve` is called. */
  codeAt(address: number): Code {
    const code = this.codes.get(address) ?? { frames: [] };
    this.codes.set(address, code);
    return code;
  }

  async ruleAt(address: number): Promise<Rule> {
    if (!this.table) {
      const size = sum(
        this.sections.flatMap(({ name, size }) => (UNWIND_SECTIONS.includes(name) ? size : [])),
      );
      this.table =
        size > 0 && size <= LARGEST_UNWIND_TABLE ? await readUnwindTable(this.file) : () => undefined;
    }
    const rule = this.rules.get(address) ?? this.table(address) ?? BY_FRAME_POINTER;
    this.rules.set(address, rule);
    return rule;
  }

  /** Looks up the frames of the addresses that `codeAt` has been given since the last call. */
  async resolve(): Promise<void> {
    const addresses = [...this.codes].flatMap(([address, { frames }]) => (frames.length > 0 ? [] : address));
    if (addresses.length === 0) return;
    const hasLines =
      !this.isSystem && ['.debug_info', '.zdebug_info', '.gnu_debuglink'].some((name) => this.has(name));
    const [symbolAt, inlined] = await Promise.all([
      this.symbolAt ?? readSymbols(this.file, this.has('.symtab')),
      hasLines ? readLines(this.file, addresses) : [],
    ]);
    this.symbolAt = symbolAt;
    const sources = addresses.map((address, at): Source[] => {
      // Without line information, addr2line gives the nearest symbol before the address, even one that ends before it.
      const known = (inlined[at] ?? []).filter(({ symbol, file }) => symbol !== '??' && file !== undefined);
      const symbol = symbolAt(address);
      return known.length > 0 || symbol === undefined ? known : [{ symbol }];
    });
    for (const { file } of sources.flat()) if (file) this.sourceFiles.add(file);
    const goSources = this.has('.go.buildinfo') ? goSourcesOf([...this.sourceFiles]) : undefined;
    const names = await demangle(goSources ? [] : unique(sources.flat().map(({ symbol }) => symbol)));
    addresses.forEach((address, at) => {
      const frames = (sources[at] ?? []).map(({ symbol, file, line = 0 }): Frame => {
        const name = mask(names.get(symbol) ?? symbol);
        const location = file === undefined ? undefined : { file: mask(this.locate(file)), line };
        return { name, location, isPlatform: this.isSystem || isOfPlatform(name, file, goSources) };
      });
      this.codeAt(address).frames = frames.length > 0 ? frames : [this.namelessFrame(address)];
    });
  }

  private namelessFrame(address: number): Frame {
    const section = this.sections.find(
      (each) => address >= each.address && address < each.address + each.size,
    );
    const isLinkerStub = section?.name.includes('plt') ?? false;
    // A probe's instructions lie outside every function.
    if (!isLinkerStub && this.has('.symtab') && this.has('tailgate_sites'))
      return { name: PSEUDO_FRAMES.probes };
    return { name: `[${mask(this.title)}]`, isPlatform: this.isSystem || isLinkerStub };
  }
}

async function readSymbols(file: string, hasAll: boolean): Promise<(address: number) => string | undefined> {
  const output = await outputOf([
    'nm',
    '--numeric-sort',
    '--print-size',
    '--defined-only',
    ...(hasAll ? [] : ['--dynamic']),
    file,
  ]);
  // Of several names for one function, the shortest is usually the public one. It is sorted last, so the search finds it.
  const symbols = Array.from(
    output.matchAll(/^(\w+) (\w+) [TtWwi] (.+)$/gm),
    ([, start = '', size = '', name = '']) => ({
      start: parseInt(start, 16),
      size: parseInt(size, 16),
      name,
    }),
  ).sort((a, b) => a.start - b.start || b.name.length - a.name.length);
  const starts = symbols.map(({ start }) => start);
  return (address) => {
    const symbol = symbols[lastAtOrBefore(starts, address)];
    return symbol && address < symbol.start + symbol.size ? symbol.name : undefined;
  };
}

/**
 * Returns the functions at each address, innermost first. It prefers llvm-addr2line, which is quicker, and because
 * older versions of GNU addr2line misread clang's output.
 */
async function readLines(file: string, addresses: number[]): Promise<Source[][]> {
  const lines = addresses.map((address) => `0x${Math.max(0, address).toString(16)}`);
  const ask = (program: string): Promise<string> => outputOf([program, '-a', '-f', '-i', '-e', file], lines);
  const output = await ask('llvm-addr2line').catch((error: unknown) => {
    if (error instanceof TailgateError) return ask('addr2line');
    throw error;
  });
  return output
    .split(/^0x[\da-f]+\n/m)
    .slice(1)
    .map((answer) =>
      Array.from(answer.matchAll(/(.*)\n(.*):(\d+|\?).*\n/g), ([, symbol = '', source = '', line]) => ({
        symbol,
        // Without debug information, GNU addr2line may still name the object's file, but gives no line.
        file: source === '??' || source === '' || line === '?' ? undefined : path.normalize(source),
        line: Number(line) || 0,
      })),
    );
}
