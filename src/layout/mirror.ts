// Repeats a link from the copies of its inputs, with or without padding. It writes nothing into the user's tree.
import { createHash } from 'node:crypto';
import {
  closeSync,
  constants,
  ftruncateSync,
  openSync,
  mkdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { isObject, isProgram, startOf } from '../system/elf.js';
import { runProcess, succeeded } from '../system/process.js';
import { makeScratch } from '../system/scratch.js';
import { isImportConfig, redirect, redirectImports } from './command.js';
import { LayoutError, type Link } from './link.js';
import { pad, stableName } from './padding.js';

/** The length above which a command goes into a response file, since the kernel limits a command's length. */
const MOST_CHARACTERS = 100_000;

/**
 * A folder that holds one link's inputs at the paths that they had in the build. It is reused for every layout, since
 * filling it is slow.
 */
export class Mirror {
  private readonly scratch = makeScratch();
  readonly close = this.scratch.remove;
  /**
   * Whether the linker looks for the libraries that the shared libraries need. The mirror may lack them, and the build
   * has checked them already. But GNU ld can order its symbols by what it finds there, as it does for a sanitizer.
   */
  followsLibraries = false;
  /**
   * The inputs that can be padded. Each has its path in the mirror, its unpadded copy, and a name that both sides give
   * it.
   */
  private readonly objects: { place: string; copy: string; name: string; isFirst: boolean }[] = [];

  /** `launch` is the command that starts the linker, and goes before the linker's own arguments. */
  constructor(
    private readonly link: Link,
    private readonly launch: string[],
  ) {
    const [{ kind, cwd, inputs }, mirror] = [link, this.scratch.folder];
    mkdirSync(mirror + cwd, { recursive: true });
    const first = Object.values(inputs).find((copy) => isObject(startOf(copy)));
    const namesakes = new Map<string, number>();
    for (const [file, copy] of Object.entries(inputs)) {
      const place = mirror + file;
      mkdirSync(path.dirname(place), { recursive: true });
      const name = stableName(path.basename(file));
      namesakes.set(name, (namesakes.get(name) ?? 0) + 1);
      if (kind === 'go' && isImportConfig(file))
        writeFileSync(place, redirectImports(readFileSync(copy, 'utf8'), Object.keys(inputs), mirror));
      else if (kind === 'go' || isProgram(startOf(copy))) symlinkSync(copy, place);
      else
        this.objects.push({
          place,
          copy,
          name: `${name} ${namesakes.get(name) ?? 0}`,
          isFirst: copy === first,
        });
    }
  }

  /**
   * Links `output` with the padding that `seed` gives. With no seed there is none, and the output should match the
   * build's.
   */
  async relink(output: string, seed: string | undefined): Promise<void> {
    const [{ link }, mirror] = [this, this.scratch.folder];
    for (const { place, copy, name, isFirst } of this.objects) {
      const bytes = readFileSync(copy);
      overwrite(place, seed === undefined ? bytes : pad(bytes, `${seed} ${name}`, isFirst));
    }
    const redirected = redirect(link, Object.keys(link.inputs), { mirror, output });
    const words =
      link.kind === 'go'
        ? [...goFlags(seed), ...redirected]
        : elfWords([...redirected, ...(this.followsLibraries ? [] : ['--allow-shlib-undefined'])], mirror);
    const outcome = await runProcess({
      argv: [...this.launch, link.program, ...words],
      isLauncher: true,
      cwd: mirror + link.cwd,
      env: { ...link.env, TMPDIR: mirror },
      timeoutNs: 60e9 + 20 * link.wallNs,
    });
    if (succeeded(outcome)) return;
    const said =
      outcome.lastLines.find((line) => /error|cannot|undefined|not defined/i.test(line)) ??
      outcome.lastLines[0];
    const cause = outcome.timedOut ? 'it timed out' : (said ?? `exit code ${outcome.exitCode}`);
    throw new LayoutError(`could not be linked again (${cause.replaceAll(mirror, '')})`);
  }
}

/** Writes a file without truncating it first, which would make ext4 flush the new content to the disk at once. */
function overwrite(file: string, bytes: Buffer): void {
  const descriptor = openSync(file, constants.O_WRONLY | constants.O_CREAT);
  try {
    writeFileSync(descriptor, bytes);
    ftruncateSync(descriptor, bytes.length);
  } finally {
    closeSync(descriptor);
  }
}

/** Returns the flag that makes Go's linker shuffle functions, from Go 1.23 on. Go's objects cannot be padded. */
export function goFlags(seed: string | undefined): string[] {
  if (seed === undefined) return [];
  return [`-randlayout=${1 + createHash('sha256').update(seed).digest().readUInt32LE()}`];
}

function elfWords(words: string[], mirror: string): string[] {
  if (words.join(' ').length < MOST_CHARACTERS) return words;
  // lld's "-flavor gnu" must stay on the command line.
  const file = path.join(mirror, 'arguments');
  writeFileSync(
    file,
    words
      .slice(2)
      .map((word) => word.replace(/[\s'"\\]/g, '\\$&') || '""')
      .join('\n'),
  );
  return [...words.slice(0, 2), `@${file}`];
}
