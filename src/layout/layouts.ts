// The layouts of some programs. Each is linked when it is first wanted.
import { readFileSync, rmSync, statSync } from 'node:fs';
import path from 'node:path';
import { codeOf, messageOf, TailgateError } from '../common/errors.js';
import { sum } from '../common/lists.js';
import { imageDigest, placementDigest } from './digests.js';
import { LayoutError, type Link } from './link.js';
import { relink } from './relink.js';
import { Swap } from './swap.js';

/** An executable or a shared library, and the link that made it. */
export interface Program {
  file: string;
  /** How a message names it. */
  label: string;
  link: Link;
}

/** The programs of one side. Two sides with the same seed pad their common files alike. */
export class Layouts {
  private readonly swaps = new Map<Program, Swap>();
  private readonly linked = new Set<number>();

  constructor(
    private readonly programs: Program[],
    private readonly seed: string,
    /** The words that go before a linker's. */
    private readonly launch: string[],
  ) {}

  /** The room that one layout takes. */
  get bytes(): number {
    return sum(this.programs.map(({ file }) => statSync(file).size));
  }

  /** Puts the user's own files back. */
  close(): void {
    for (const swap of this.swaps.values()) swap.close();
  }

  /** Shows that a layout will differ from the build in its padding alone: with none, the link must give the same image. */
  verify(): Promise<void> {
    return this.forEach(async ({ link }, swap) => {
      const plain = path.join(swap.folder, 'plain');
      await relink(link, plain, undefined, this.launch);
      if (imageDigest(readFileSync(plain)) !== imageDigest(readFileSync(swap.original)))
        throw new LayoutError('comes out differently each time it is linked');
      rmSync(plain);
    });
  }

  has(layout: number): boolean {
    return this.linked.has(layout);
  }

  async link(layout: number): Promise<void> {
    if (this.has(layout)) return;
    await this.forEach(async ({ link }, swap) => {
      const version = path.join(swap.folder, String(layout));
      await relink(link, version, `${this.seed} ${layout}`, this.launch);
      const isFirst = this.linked.size === 0;
      if (isFirst && placementDigest(readFileSync(version)) === placementDigest(readFileSync(swap.original)))
        throw new LayoutError('is made by a linker that drops padding');
      await swap.dress(version);
    });
    this.linked.add(layout);
  }

  /** Puts a layout that has been linked in the place of the user's files. With none, it puts those back. */
  use(layout: number | undefined): Promise<void> {
    return this.forEach((_program, swap) =>
      swap.use(layout === undefined ? swap.original : path.join(swap.folder, String(layout))),
    );
  }

  /** A full disk or a damaged object is a reason to measure what was built, like any other failure here. */
  private async forEach(work: (program: Program, swap: Swap) => Promise<void> | void): Promise<void> {
    for (const program of this.programs) {
      try {
        const swap = this.swaps.get(program) ?? new Swap(program.file);
        this.swaps.set(program, swap);
        await work(program, swap);
      } catch (error) {
        if (error instanceof LayoutError) throw new LayoutError(`${program.label} ${error.message}`);
        if (!codeOf(error) && !(error instanceof TailgateError) && !(error instanceof RangeError))
          throw error;
        throw new LayoutError(`${program.label} could not be linked again (${messageOf(error)})`);
      }
    }
  }
}
