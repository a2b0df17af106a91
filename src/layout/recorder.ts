// Records the links that builds make, and keeps what is needed to repeat them. native/links reports them to this code.
import { once } from 'node:events';
import {
  closeSync,
  constants,
  copyFileSync,
  openSync,
  readFileSync,
  statSync,
  statfsSync,
  writeFileSync,
} from 'node:fs';
import { createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { messageOf } from '../common/errors.js';
import { isInside } from '../common/files.js';
import { isObject, isProgram, startOf } from '../system/elf.js';
import { preloading, withGoFlag, type Environment } from '../system/environment.js';
import { makeScratch } from '../system/scratch.js';
import { mapMembers } from './archive.js';
import { expandResponseFiles, inputsOf, obstacleOf, outputFileOf } from './command.js';
import { fileDigest } from './digests.js';
import type { Link } from './link.js';

/** The variables that linkers and their plugins read. No others are kept, since a link may be stored. */
const LINKERS_VARIABLES =
  /^(PATH|COLLECT_\w+|COMPILER_PATH|GCC_EXEC_PREFIX|LIBRARY_PATH|LD_(LIBRARY|RUN)_PATH|GO(ROOT|OS|ARCH|AMD64|ARM64|EXPERIMENT|FIPS140))$/;
/** The largest share of the free disk space that copies may take. The base is built on the same disk. */
const MOST_ROOM = 1 / 4;

export class LinkRecorder {
  readonly startedMs = Date.now();
  /** The recorded links, by the digest of their output. */
  private readonly links = new Map<string, Link>();
  /** The copy of each version of each input, which many links may share. */
  private readonly copies = new Map<string, string>();
  private readonly trees = new Set<string>();
  private readonly scratch = makeScratch();
  private readonly descriptor = openSync(this.scratch.folder, 'r');
  /** The socket is named through /proc, since its path must be short and that of a temporary folder may not be. */
  private readonly socket = `/proc/${process.pid}/fd/${this.descriptor}/socket`;
  private server: Server | undefined;
  private roomBytes = MOST_ROOM * freeBytes(this.scratch.folder);

  /** `native` is the folder with the compiled hook and recorder. */
  private constructor(private readonly native: string) {}

  static async start(native: string): Promise<LinkRecorder> {
    const recorder = new LinkRecorder(native);
    recorder.server = createServer({ allowHalfOpen: true }, (socket) => {
      const chunks: Buffer[] = [];
      socket.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', () => undefined);
      socket.on('end', () => {
        recorder.record(Buffer.concat(chunks).toString().split('\0'));
        socket.destroy();
      });
    });
    // If the socket cannot be made, no links are recorded, and the report says so.
    await once(recorder.server.listen(recorder.socket).unref(), 'listening').catch(() => undefined);
    return recorder;
  }

  close(): void {
    this.server?.close();
    closeSync(this.descriptor);
    this.scratch.remove();
  }

  /**
   * Returns the variables to add to a build's environment `env`, so that its links are recorded. `root` is the build's
   * tree.
   */
  environment(root: string, env: Environment): Environment {
    this.trees.add(root);
    const recorder = `${this.native}/links/recorder`;
    return {
      TAILGATE_LINKS: this.socket,
      TAILGATE_RECORDER: recorder,
      ...withGoFlag(`'-toolexec=${recorder} go'`, { ...process.env, ...env }, this.scratch.folder),
      ...preloading(`${this.native}/links/hook.so`, env),
    };
  }

  /** Returns the link that made a file with the same bytes as this one. */
  linkOf(file: string): Link | undefined {
    try {
      return this.links.get(fileDigest(readFileSync(file)));
    } catch {
      // The file is too large to read, or damaged, so its link was not recorded either.
      return undefined;
    }
  }

  /** Says whether a link wrote to a file of this name, whatever has become of it since. */
  hasLinked(name: string): boolean {
    return [...this.links.values()].some(({ output }) => path.basename(output) === name);
  }

  /** Takes over a link that a baseline stored, and copies its inputs. */
  adopt(link: Link): void {
    const inputs = Object.entries(link.inputs).map(([file, stored]) => [file, this.copy(stored)] as const);
    // A link that was recorded in this run is preferred, since its toolchain surely still exists.
    if (!this.links.has(link.digest))
      this.links.set(link.digest, { ...link, inputs: Object.fromEntries(inputs) });
  }

  private record([kind, wallNs, cwd = '/', program = '', count, ...rest]: string[]): void {
    let link: Link | undefined;
    try {
      const words = expandResponseFiles(rest.slice(1, Number(count)), cwd);
      const invocation = { kind: kind === 'go' ? 'go' : 'elf', words, cwd } as const;
      const output = outputFileOf(invocation);
      if (!statSync(output).isFile() || !isProgram(startOf(output))) return;
      const variables = rest.slice(Number(count)).map((text) => text.split(/=(.*)/s, 2) as [string, string]);
      link = {
        ...invocation,
        program: path.resolve(cwd, program),
        env: Object.fromEntries(variables.filter(([name]) => LINKERS_VARIABLES.test(name))),
        wallNs: Number(wallNs),
        output,
        digest: fileDigest(readFileSync(output)),
        inputs: {},
      };
      this.links.set(link.digest, link);

      // Only the build's own inputs are copied. The system's libraries stay where they are, and are the same on both sides.
      const temporary = variables.filter(([name]) => /^(GO)?TMPDIR$/.test(name)).map(([, folder]) => folder);
      const folders = [...this.trees, tmpdir(), '/tmp', ...temporary, cwd, path.dirname(output)].filter(
        Boolean,
      );
      const isOwn = (file: string): boolean =>
        isObject(startOf(file)) ||
        words.includes(path.relative(cwd, file)) ||
        folders.some((each) => isInside(each, file));
      const inputs = inputsOf(invocation).filter(isOwn);
      link.obstacle = obstacleOf(invocation, inputs);
      if (!link.obstacle) link.inputs = Object.fromEntries(inputs.map((file) => [file, this.copy(file)]));
    } catch (error) {
      // If the output itself could not be read, the link is not recorded at all.
      if (link) link.obstacle = `has inputs that could not be kept (${messageOf(error)})`;
    }
  }

  private copy(file: string): string {
    const { dev, ino, size, ctimeNs } = statSync(file, { bigint: true });
    const version = [file, dev, ino, size, ctimeNs].join();
    const known = this.copies.get(version);
    if (known) return known;
    if (Number(size) > this.roomBytes) throw new Error(`${tmpdir()} has too little free space`);
    this.roomBytes -= Number(size);
    const copy = path.join(this.scratch.folder, String(this.copies.size));
    // Much of a Rust library is metadata that only the compiler reads, so that member is dropped.
    if (file.endsWith('.rlib'))
      writeFileSync(
        copy,
        mapMembers(readFileSync(file), (member, name) => (name === 'lib.rmeta' ? undefined : member)),
      );
    else copyFileSync(file, copy, constants.COPYFILE_FICLONE);
    this.copies.set(version, copy);
    return copy;
  }
}

function freeBytes(folder: string): number {
  const { bavail, bsize } = statfsSync(folder);
  return bavail * bsize;
}
