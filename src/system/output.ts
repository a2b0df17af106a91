import { StringDecoder } from 'node:string_decoder';
import { mask, secretForms } from './secrets.js';

const TAIL_BYTES = 8192;
const TAIL_LINES = 20;
const LONGEST_LINE = 4000;
/** The most characters that one character of a secret takes when it is escaped, as in `\u002f`. */
const LONGEST_ESCAPE = 6;
const MOST_SHOWN_BYTES = 4 << 20;

/** Keeps the end of what a process printed, in bounded memory. */
export class Tail {
  private bytes: Buffer = Buffer.alloc(0);

  add(chunk: Buffer): void {
    this.bytes = Buffer.concat([this.bytes, chunk.subarray(-TAIL_BYTES)]).subarray(-TAIL_BYTES);
  }

  lines(): string[] {
    const masked = mask(this.bytes.toString()).trimEnd();
    // The kept bytes may start in the middle of a secret, which would not be masked, so the first line is dropped.
    const text =
      this.bytes.length === TAIL_BYTES && secretForms().length > 0 ? masked.replace(/^.*\s*/, '') : masked;
    return text ? text.split(/\r\n?|\n/).slice(-TAIL_LINES) : [];
  }
}

/** Keeps what a process printed, up to the limit on output, in case it has to be shown. */
export class Transcript {
  private readonly chunks: { stream: unknown; chunk: Buffer }[] = [];
  private bytes = 0;

  add(stream: unknown, chunk: Buffer): void {
    if (this.bytes <= 2 * MOST_SHOWN_BYTES) this.chunks.push({ stream, chunk });
    this.bytes += chunk.length;
  }

  /** Returns the lines of all streams in the order in which they came, with secrets masked. */
  lines(): string[] {
    const [lines, splitters] = [[] as string[], new Map<unknown, LineSplitter>()];
    for (const { stream, chunk } of this.chunks) {
      const splitter = splitters.get(stream) ?? new LineSplitter((line) => lines.push(line));
      splitters.set(stream, splitter);
      splitter.add(chunk);
    }
    // If the transcript is cut short, a stream's last line may end in a part of a secret.
    if (this.bytes <= 2 * MOST_SHOWN_BYTES) splitters.forEach((splitter) => splitter.flush());
    return lines;
  }
}

/** Splits a stream into lines with secrets masked, and passes them on until the limit on output is reached. */
export class LineSplitter {
  private readonly decoder = new StringDecoder();
  private partial = '';
  private shownBytes = 0;

  constructor(private readonly onLine: (line: string) => void) {}

  add(chunk: Buffer): void {
    if (this.shownBytes > MOST_SHOWN_BYTES) return;
    this.shownBytes += chunk.length;
    const lines = (this.partial + this.decoder.write(chunk)).split(/\r\n?|\n/);
    this.partial = lines.pop() ?? '';
    lines.forEach((line) => this.onLine(mask(line)));
    if (this.partial.length > LONGEST_LINE) this.cut();
    if (this.shownBytes > MOST_SHOWN_BYTES) {
      this.cut();
      this.partial = '';
      this.onLine('(further output is not shown)');
    }
  }

  /** Passes on an unfinished line, but holds back its end, which could be the start of a secret. */
  private cut(): void {
    const text = mask(this.partial);
    const end = Math.max(0, text.length - LONGEST_ESCAPE * (secretForms()[0]?.length ?? 0));
    if (end > 0) this.onLine(text.slice(0, end));
    this.partial = text.slice(end);
  }

  flush(): void {
    if (this.partial) this.onLine(mask(this.partial));
    this.partial = '';
  }
}
