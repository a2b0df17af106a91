// Arithmetic over counters. It is parsed into a tree, and never run as code.
import jsep from 'jsep';
import { TailgateError, messageOf } from '../common/errors.js';
import { groupBy } from '../common/lists.js';
import { isFigure } from '../common/units.js';

const OPERATIONS = {
  '+': (a: number, b: number) => a + b,
  '-': (a: number, b: number) => a - b,
  '*': (a: number, b: number) => a * b,
  '/': (a: number, b: number) => a / b,
  min: Math.min,
  max: Math.max,
  '<': (a: number, b: number) => (Number.isNaN(a - b) ? NaN : Number(a < b)),
  '>': (a: number, b: number) => (Number.isNaN(a - b) ? NaN : Number(a > b)),
};

// Intel's formulas use Python's `a if condition else b`. It is parsed as two operators of low precedence.
jsep.addBinaryOp('if', 0.6);
jsep.addBinaryOp('else', 0.5, true);

/** A number, a name, an operation on two formulas, or a choice between two. */
export type Formula =
  | number
  | string
  | { operation: keyof typeof OPERATIONS; left: Formula; right: Formula }
  | { operation: 'if'; condition: Formula; left: Formula; right: Formula };

const LONGEST = 2000;
/**
 * Matches a token of a formula, and captures it if it is a name. Names may contain hyphens and dots, so they are quoted
 * for the parser, and a minus between two names needs spaces around it.
 */
const NUMBER_OR_NAME =
  /\d[\d.]*(?:e[+-]?\d+)?|\b(?:min|max)(?=\s*\()|\b(?:if|else)(?=[\s(])|([a-z_][\w.:]*(?:-[a-z_][\w.:]*)*)/gi;

/** Parses a formula. The message of any error is worded to follow the formula's name. */
export function parseFormula(text: string, longest = LONGEST): Formula {
  if (text.length > longest) throw new TailgateError(`is longer than ${longest} characters`);
  try {
    if (/["']/.test(text)) throw new Error('A name needs no quotes');
    return convert(jsep(text.replace(NUMBER_OR_NAME, (all, name?: string) => (name ? `"${name}"` : all))));
  } catch (error) {
    const cause = messageOf(error).replace(/ at character \d+$/, '');
    throw new TailgateError(`is not a formula: ${cause}. Write it like "1000 * cache-misses / instructions"`);
  }
}

function convert(expression: jsep.Expression): Formula {
  const node = expression as jsep.CoreExpression;
  if (node.type === 'Literal' && typeof node.value === 'number' && !isFigure(node.value))
    throw new Error('A number in it is too large or too small');
  if (node.type === 'Literal' && (typeof node.value === 'number' || typeof node.value === 'string'))
    return node.value;
  if (node.type === 'UnaryExpression' && node.operator === '-')
    return { operation: '-', left: 0, right: convert(node.argument) };
  if (node.type === 'BinaryExpression' && node.operator === 'else') {
    const chosen = node.left as jsep.CoreExpression;
    if (chosen.type === 'BinaryExpression' && chosen.operator === 'if')
      return {
        operation: 'if',
        condition: convert(chosen.right),
        left: convert(chosen.left),
        right: convert(node.right),
      };
  }
  const [operation, [left, right, ...extra]] =
    node.type === 'BinaryExpression'
      ? [node.operator, [node.left, node.right]]
      : node.type === 'CallExpression'
        ? [node.callee.name, node.arguments]
        : ['', []];
  if (!isOperation(operation) || !left || !right || extra.length > 0)
    throw new Error('It may have only numbers, counters, + - * /, brackets, min(a, b) and max(a, b)');
  return { operation, left: convert(left), right: convert(right) };
}

function isOperation(word: unknown): word is keyof typeof OPERATIONS {
  return typeof word === 'string' && Object.hasOwn(OPERATIONS, word);
}

export function namesIn(formula: Formula): string[] {
  if (typeof formula !== 'object') return typeof formula === 'string' ? [formula] : [];
  const { left, right } = formula;
  return [left, right, ...(formula.operation === 'if' ? [formula.condition] : [])].flatMap(namesIn);
}

/** Returns the formula with each name replaced. An `if` whose condition becomes constant is reduced to one branch. */
export function substitute(formula: Formula, meaning: (name: string) => Formula): Formula {
  if (typeof formula !== 'object') return typeof formula === 'string' ? meaning(formula) : formula;
  const part = (of: Formula): Formula => substitute(of, meaning);
  if (formula.operation !== 'if') return { ...formula, left: part(formula.left), right: part(formula.right) };
  const condition = part(formula.condition);
  if (namesIn(condition).length === 0)
    return part(evaluate(condition, () => NaN) ? formula.left : formula.right);
  return { ...formula, condition, left: part(formula.left), right: part(formula.right) };
}

/** Returns the value of a formula, or NaN if a name that it needs has no value. */
export function evaluate(formula: Formula, valueOf: (name: string) => number | undefined): number {
  if (typeof formula !== 'object') return typeof formula === 'string' ? (valueOf(formula) ?? NaN) : formula;
  if (formula.operation !== 'if')
    return OPERATIONS[formula.operation](evaluate(formula.left, valueOf), evaluate(formula.right, valueOf));
  const condition = evaluate(formula.condition, valueOf);
  return Number.isNaN(condition) ? NaN : evaluate(condition ? formula.left : formula.right, valueOf);
}

/** Returns the event that a formula divides by most often, such as cycles, or undefined if it divides by none. */
export function denominatorOf(formula: Formula): string | undefined {
  const divisors = (part: Formula): string[] => {
    if (typeof part !== 'object') return [];
    const right = part.operation === '/' ? namesIn(part.right).slice(0, 1) : divisors(part.right);
    return [...divisors(part.left), ...right];
  };
  const uses = [...groupBy(divisors(formula), (name) => name)];
  return uses.sort(([, a], [, b]) => b.length - a.length)[0]?.[0];
}
