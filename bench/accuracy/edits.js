// Edits that add no work to a program. They change the compiler's assembly, so that large files need no recompiling.
// Each edit takes the assembly and a source of random numbers. It returns undefined if the file has no place for it.

/** Splits the text after the end of each function. */
const functionsOf = (text) => text.split(/(?<=^\t\.size\t\w+, \.-\w+\n)/m);

export const EDITS = {
  /** Inserts from 16 bytes to 32 KiB of dead code between two functions. */
  'dead code'(text, below) {
    const parts = functionsOf(text);
    const bytes = Math.round(2 ** (4 + below(1100) / 100));
    const dead = `\t.pushsection .text\n\t.p2align 6\ndead_code:\n\t.skip ${bytes}\n\t.popsection\n`;
    return parts.toSpliced(below(parts.length), 0, dead).join('');
  },

  'reordered function'(text, below) {
    const parts = functionsOf(text);
    // A function that has its own data or a cold part switches sections, so it is not moved.
    const plain = [...parts.keys()].filter(
      (at) => at > 0 && !/^\t\.(section|text|data|bss|file|ident)\b/m.test(parts[at]),
    );
    const [first, second] = [0, 1].map(() => plain[below(plain.length || 1)]);
    return first === second
      ? undefined
      : parts.with(first, parts[second]).with(second, parts[first]).join('');
  },

  'renamed function'(text, below) {
    const names = Array.from(text.matchAll(/^\t\.type\t(\w{8,}), @function$/gm), ([, name]) => name);
    const name = names[below(names.length || 1)];
    if (!name || text.includes(`\t.globl\t${name}\n`)) return undefined;
    return text.replace(new RegExp(`(?<!\\.string\\t".*)\\b${name}\\b`, 'g'), `${name}_with_a_better_name`);
  },

  /** Lengthens an error message. Other strings are left alone, since the program might depend on them. */
  'longer string'(text, below) {
    const messages = [
      ...text.matchAll(/^\t\.string\t".*(cannot|invalid|too (many|large|small)|error:? )[^"\n]*(?="$)/gim),
    ];
    const message = messages[below(messages.length || 1)];
    const end = message && message.index + message[0].length;
    return message && `${text.slice(0, end)}${' See the manual.'.repeat(1 + below(12))}${text.slice(end)}`;
  },
};
