import { putAll } from './output';

const BLOCKS = 32;

/** Tracks how durations change during a run. It averages them in blocks, which double in size so that any run fits. */
export class Drift {
  /** The mean bucket index of each block. */
  private readonly blocks: f64[] = [];
  private blockSize: i64 = 4;
  private inBlock: i64 = 0;
  private total: i64 = 0;

  /** Adds a pass by its bucket index. The index is nearly a logarithm, so a stray slow transaction has little weight. */
  @inline add(bucket: i32): void {
    this.total += bucket;
    if (++this.inBlock === this.blockSize) this.closeBlock();
  }

  private closeBlock(): void {
    const blocks = this.blocks;
    blocks.push(f64(this.total) / f64(this.blockSize));
    this.total = 0;
    this.inBlock = 0;
    if (blocks.length < BLOCKS) return;
    for (let i = 0; i < BLOCKS / 2; i++) blocks[i] = (blocks[2 * i] + blocks[2 * i + 1]) / 2;
    blocks.length = BLOCKS / 2;
    this.blockSize *= 2;
  }

  /** Writes the blocks, or none if the run was too short to show a drift. */
  write(key: string): void {
    putAll<f64>(key, this.blocks.length < BLOCKS / 2 ? [] : this.blocks);
  }
}
