// Turns the samples of one side's runs into call stacks with function names.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { orElse } from '../common/errors.js';
import { isInside } from '../common/files.js';
import { PSEUDO_FRAMES, type Code, type Stack } from '../profile/stacks.js';
import { isProgram, sectionsOf } from '../system/elf.js';
import { Module } from './module.js';
import type { StackSample } from './records.js';
import { BY_FRAME_POINTER, callerOf } from './unwind.js';

const DEEPEST = 64;
const SYSTEM_FILE =
  /^\/(lib|lib64|bin|sbin|usr\/(local\/)?(s?bin|lib|lib64|libexec|go))\/|\/(libstdc\+\+|libc\+\+|libgcc_s|libstd-\w+)\.so/;
const KERNEL: Code = { frames: [{ name: PSEUDO_FRAMES.kernel, isPlatform: true }] };
/** Stands for code that has no file: the kernel's vDSO, and whatever a program compiles as it runs. */
const NO_FILE: Code = { frames: [{ name: '[code in no file]', isPlatform: true }] };

const INTERPRETER: Code = { frames: [{ name: PSEUDO_FRAMES.interpreter, isPlatform: true }] };
const INTERPRETER_FILE =
  /\/(lib)?(python[\d.]*t?|pypy[\d.]*(-c)?|node(js)?|bun|deno|java|jvm|ruby[\d.]*|perl[\d.]*)(\.so[\d.]*)?$/;

/** A node in the tree of call stacks. Stacks that begin with the same addresses share their nodes. */
interface Node {
  stack: Stack;
  callers: Map<Code, Node>;
}

export class Stacks {
  private readonly byFile = new Map<string, Module>();
  /** The modules by the digest of their content, so that a program that is linked anew for each run is parsed only once. */
  private readonly byDigest = new Map<string, Module>();
  private readonly root: Node = { stack: [], callers: new Map() };

  constructor(
    /** The root folder of the side's checkout. */
    private readonly tree: string,
    private readonly locate: (file: string) => string,
  ) {}

  /** Unwinds a sample into its call stack. The frames stay empty until `resolve` is called. */
  async of(sample: Pick<StackSample, 'isInKernel' | 'registers' | 'stack' | 'mappings'>): Promise<Stack> {
    let node = sample.isInKernel ? extend(this.root, KERNEL) : this.root;
    for (let { registers } = sample, depth = 0; depth < DEEPEST; depth++) {
      // A return address may already be in the next function or on the next line, so step back a byte into the call.
      const pc = registers.pc - Math.sign(depth);
      const mapping = sample.mappings.find(({ start, end }) => pc >= start && pc < end);
      if (!mapping) return depth > 0 ? node.stack : extend(node, NO_FILE).stack;
      const module = mapping.file === undefined ? undefined : this.moduleOf(mapping.file);
      const address = module?.addressOf(pc - mapping.start + mapping.offset) ?? 0;
      // A project may build an interpreter, and its functions are then the user's own.
      const isInterpreter =
        INTERPRETER_FILE.test(mapping.file ?? '') && !isInside(this.tree, mapping.file ?? '');
      node = extend(node, isInterpreter ? INTERPRETER : (module?.codeAt(address) ?? NO_FILE));
      registers = callerOf(registers, module ? await module.ruleAt(address) : BY_FRAME_POINTER, sample);
    }
    return node.stack;
  }

  moduleOf(file: string): Module {
    const known = this.byFile.get(file);
    if (known) return known;
    const isSystem = SYSTEM_FILE.test(file) && !isInside(this.tree, file);
    const bytes = orElse(() => readFileSync(file), Buffer.alloc(0));
    const digest = isSystem ? file : createHash('sha1').update(bytes).digest('hex');
    const sections = isProgram(bytes) ? orElse(() => sectionsOf(bytes), []) : [];
    const module =
      this.byDigest.get(digest) ?? new Module(file, path.basename(file), sections, isSystem, this.locate);
    this.byDigest.set(digest, module);
    this.byFile.set(file, module);
    return module;
  }

  /** Looks up the names of all the addresses seen so far. It starts several programs, so call it seldom. */
  async resolve(): Promise<void> {
    await Promise.all([...this.byDigest.values()].map((module) => module.resolve()));
  }
}

function extend(node: Node, code: Code): Node {
  const caller = node.callers.get(code) ?? { stack: [...node.stack, code], callers: new Map() };
  node.callers.set(code, caller);
  return caller;
}
