import { ParseError, getStaticTOMLValue, parseTOML, type AST } from 'toml-eslint-parser';
import { TailgateError } from '../common/errors.js';
import type { Path } from './values.js';

/** Parses a TOML config. Nesting beyond `deepest` throws a RangeError, as a stack overflow in the parser does. */
export function parseToml(
  text: string,
  label: string,
  deepest: number,
): { written: unknown; lineOf: (at: Path) => number } {
  try {
    const program = parseTOML(text);
    const lines = linesOf(program, label, deepest);
    const lineOf = (at: Path): number =>
      lines.get(at.join('\n')) ?? (at.length > 0 ? lineOf(at.slice(0, -1)) : 1);
    return { written: getStaticTOMLValue(program), lineOf };
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    throw new TailgateError(`${label}:${error.lineNumber}: invalid TOML: ${error.message}.`);
  }
}

/** Returns the first line on which each key path appears. */
function linesOf(program: AST.TOMLProgram, label: string, deepest: number): Map<string, number> {
  const lines = new Map<string, number>();
  const note = (at: Path, node: AST.TOMLNode): void => {
    if (at.length > deepest) throw new RangeError();
    // The library would write a `__proto__` table into Object.prototype.
    if (at.includes('__proto__'))
      throw new TailgateError(`${label}:${node.loc.start.line}: a key cannot be named "__proto__".`);
    for (let length = at.length; length > 0 && !lines.has(at.slice(0, length).join('\n')); length--)
      lines.set(at.slice(0, length).join('\n'), node.loc.start.line);
    if (node.type === 'TOMLArray') node.elements.forEach((item, index) => note([...at, index], item));
    if (node.type !== 'TOMLTopLevelTable' && node.type !== 'TOMLTable' && node.type !== 'TOMLInlineTable')
      return;
    for (const child of node.body) {
      if (child.type === 'TOMLTable') note(child.resolvedKey, child);
      else note([...at, ...getStaticTOMLValue(child.key)], child.value);
    }
  };
  note([], program.body[0]);
  return lines;
}
