// Parses the filters of the command line and the page, such as `duration > 10us and route has Match`. A filter is never
// run as code.
import { TailgateError } from '../common/errors.js';
import { matches } from '../common/pattern.js';
import { suggest } from '../common/suggest.js';
import { parseDurationNs } from '../common/units.js';
import type { SubjectDetail, Transaction } from './detail.js';
import { parseNumber, type Field, type Value, type Vocabulary } from './fields.js';

type Test = (transaction: Transaction, subject: SubjectDetail) => boolean;

export interface Filter {
  test: Test;
  /** Whether the filter names a counter, and so applies to the runs that read counters. */
  isCounted: boolean;
  events?: string[];
}

const TOKEN = /"[^"]*"|'[^']*'|[<>!=]=|=[<>]|&&|\|\||[<>=()!]|[^\s<>=()!&|"']+|\S/g;
const SYNONYMS: Record<string, string> = { '&&': 'and', '||': 'or', '!': 'not', '==': '=', contains: 'has' };
const MOST_TOKENS = 500;
const LONGEST = 10_000;

const COMPARISONS: Record<string, (a: Value, b: Value) => boolean> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  // `===` would never find a number equal to a bigint.
  '=': (a, b) => a <= b && a >= b,
  '!=': (a, b) => a < b || a > b,
};

/** Parses a filter. Returns undefined if the text is empty. */
export function parseFilter(text: string, vocabulary: Vocabulary): Filter | undefined {
  const tokens = text.match(TOKEN) ?? [];
  if (tokens.length === 0) return undefined;
  if (tokens.length > MOST_TOKENS || text.length > LONGEST)
    throw new TailgateError(
      `The filter is too long. Use at most ${MOST_TOKENS} words and operators, and ${LONGEST} characters.`,
    );
  const parser = new Parser([...tokens], vocabulary);
  const test = parser.parseOr();
  parser.expect(undefined, '"and", "or" or its end');
  return { test, isCounted: parser.isCounted, events: parser.events };
}

function requireAmong(known: string[], pattern: string, refusal: string): void {
  if (!known.some((name) => matches(pattern, name)))
    throw new TailgateError(`${refusal} "${pattern}".${suggest(pattern, known)}`);
}

class Parser {
  isCounted = false;
  readonly events: string[] = [];

  constructor(
    private readonly tokens: string[],
    private readonly vocabulary: Vocabulary,
  ) {}

  private peek(): string | undefined {
    const word = this.tokens[0]?.toLowerCase();
    return word !== undefined && Object.hasOwn(SYNONYMS, word) ? SYNONYMS[word] : word;
  }

  private accept(word: string | undefined): boolean {
    if (this.peek() !== word) return false;
    this.tokens.shift();
    return true;
  }

  private fail(wanted: string): never {
    const [found] = this.tokens;
    throw new TailgateError(
      `The filter ${found === undefined ? 'ends' : `has "${found}"`} where it needs ${wanted}.`,
    );
  }

  expect(word: string | undefined, wanted: string): void {
    if (!this.accept(word)) this.fail(wanted);
  }

  private word(wanted: string): string {
    const [token] = this.tokens;
    if (token === undefined || /^([<>=()!&|]|["']$)/.test(token)) this.fail(wanted);
    this.tokens.shift();
    return token.replace(/^(["'])(.*)\1$/s, '$2');
  }

  parseOr(): Test {
    const tests = [this.parseAnd()];
    while (this.accept('or')) tests.push(this.parseAnd());
    return (...item) => tests.some((test) => test(...item));
  }

  private parseAnd(): Test {
    const tests = [this.term()];
    while (this.accept('and')) tests.push(this.term());
    return (...item) => tests.every((test) => test(...item));
  }

  private term(): Test {
    if (this.accept('not')) {
      const test = this.term();
      return (...item) => !test(...item);
    }
    if (this.accept('(')) {
      const test = this.parseOr();
      this.expect(')', '")"');
      return test;
    }
    const name = this.word('a field, such as duration');
    const field = this.vocabulary.field(name);
    this.isCounted ||= field.isCounted ?? false;
    if (field.event) this.events.push(field.event);
    if (field.type === 'flag') return (...item) => field.values(...item).includes(true);
    return field.type === 'route' || field.type === 'text'
      ? this.names(name, field)
      : this.comparison(name, field);
  }

  private names(name: string, field: Field): Test {
    if (field.type === 'route' && this.accept('has')) {
      const pattern = this.word("a probe's name");
      requireAmong(this.vocabulary.probes, pattern, 'No route has a probe');
      return (...item) => field.values(...item).some((probe) => matches(pattern, String(probe)));
    }
    const isEqual = this.accept('=');
    if (!isEqual) this.expect('!=', `${field.type === 'route' ? '"has", ' : ''}"=" or "!=" after ${name}`);
    const pattern = this.word('a name').replace(/\s*,\s*/g, ',');
    if (field.type === 'text') requireAmong(this.vocabulary.names, pattern, 'No transaction here is named');
    // In a route, a star may stand for any number of probes.
    else
      for (const probe of pattern.split(',').filter((part) => /^[^*]+$/.test(part)))
        requireAmong(this.vocabulary.probes, probe, 'No route has a probe');
    return (...item) => matches(pattern, field.values(...item).join()) === isEqual;
  }

  private comparison(name: string, field: Field): Test {
    const sign = this.peek() ?? '';
    const compare = Object.hasOwn(COMPARISONS, sign) ? COMPARISONS[sign] : undefined;
    if (/^=[<>]$/.test(sign))
      throw new TailgateError(`The filter has "${sign}". Did you mean "${sign.charAt(1)}="?`);
    if (!compare) this.fail(`one of < <= = != >= > after ${name}`);
    this.tokens.shift();
    const limit = field.type === 'time' ? this.duration(name) : this.number(name);
    return (...item) => field.values(...item).some((value) => compare(value, limit));
  }

  private number(name: string): Value {
    const value = parseNumber(this.tokens[0] ?? '') ?? this.fail(`a number for ${name}`);
    this.tokens.shift();
    return value;
  }

  /** Parses a duration, which may have a space before its unit. */
  private duration(name: string): number {
    for (const length of [1, 2]) {
      const ns = parseDurationNs(this.tokens.slice(0, length).join(' '));
      if (ns === undefined) continue;
      this.tokens.splice(0, length);
      return ns;
    }
    return this.fail(`a time with its unit for ${name}, such as 10us`);
  }
}
