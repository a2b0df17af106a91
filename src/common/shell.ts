// Recognises simple shell commands. Any other command is left as its author wrote it.

/** The regular expression for one shell word, which may be quoted. */
export const WORD = String.raw`(?:[^\s'"\\;&|<>()#]|\\.|'[^']*'|"(?:[^"\\]|\\.)*")+`;
const SIMPLE_COMMAND = new RegExp(String.raw`^\s*${WORD}(?: +(?!\d>)${WORD})*(?=\s*$| +\d?>| *\|(?!\|))`);

/** Returns the start of a command up to any pipe or redirection, if that is one program and its arguments. */
export function simpleCommandOf(text: string): string | undefined {
  return SIMPLE_COMMAND.exec(text)?.[0];
}
