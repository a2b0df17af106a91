// Parses a tool's XML report.
import { EntityDecoder } from '@nodable/entities';
import { XMLParser } from 'fast-xml-parser';
import { SyntaxValidator } from 'fast-xml-validator';
import { messageOf } from '../common/errors.js';
import type { Input } from './input.js';

const DEEPEST = 64;

/** An element has its attributes as text, under names that start with @, and its children as lists. */
export type Element = Partial<Record<string, unknown>>;

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: '@',
  alwaysCreateTextNode: true,
  parseTagValue: false,
  removeNSPrefix: true,
  // The parser's built-in decoder leaves numeric entities such as `&#10;` undecoded.
  entityDecoder: new EntityDecoder(),
  maxNestedTags: DEEPEST,
  isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
});

export const childrenOf = (element: Element, ...names: string[]): Element[] =>
  names.flatMap((name) => (element[name] ?? []) as Element[]);
export const textOf = (element: Element | undefined, key: string): string =>
  typeof element?.[key] === 'string' ? element[key] : '';

/** Reads an XML document. `roots` is a pattern of the names that its top element may have. */
export function parseXml(input: Input, roots: string, rootName: string): Element {
  // Log lines may surround the document, and tests print control characters that XML does not allow.
  const start = input.text.search(new RegExp(String.raw`<(\?xml|!DOCTYPE|(${roots})\b)`));
  const text = input.text.slice(start, input.text.lastIndexOf('>') + 1).replace(/(?![\t\n])\p{Cc}/gu, '');
  if (start < 0) throw input.fault(undefined, `it has no <${rootName}>`);
  if (declaresTypes(text))
    throw input.fault(undefined, 'it has a DOCTYPE or entities, which no test report needs');
  try {
    const document = parser.parse(text) as Element;
    SyntaxValidator.validate(text);
    return document;
  } catch (error) {
    const { line } = error as { line?: number };
    throw input.fault(
      line && line - 2 + input.text.slice(0, start).split('\n').length,
      `its XML is damaged, cut short or nested too deeply (${messageOf(error).slice(0, 200)})`,
    );
  }
}

/**
 * Returns whether the XML declares a DOCTYPE or an entity. Comments and CDATA are skipped, because a test's output may
 * quote a web page's DOCTYPE.
 */
function declaresTypes(text: string): boolean {
  const marks = /<!(\[CDATA\[|--|DOCTYPE|ENTITY)/gi;
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    if (/^[de]/i.test(mark[1] ?? '')) return true;
    marks.lastIndex = text.indexOf(mark[1] === '--' ? '-->' : ']]>', marks.lastIndex);
    if (marks.lastIndex < 0) break;
  }
  return false;
}
