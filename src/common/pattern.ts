/** Returns whether a name matches a pattern, in which `*` is any text and `?` is any one character. */
export function matches(pattern: string, name: string): boolean {
  if (!isPattern(pattern)) return pattern === name;
  const [wanted, given] = [Array.from(pattern), Array.from(name)];
  // Backtracking returns only to the last star. A regular expression would retry every star, in exponential time.
  let [next, star, taken] = [0, -1, 0];
  for (let at = 0; at < given.length;) {
    if (wanted[next] === '*') [star, taken] = [next++, at];
    else if (wanted[next] === '?' || wanted[next] === given[at]) [next, at] = [next + 1, at + 1];
    else if (star >= 0) [next, at] = [star + 1, ++taken];
    else return false;
  }
  return wanted.slice(next).every((mark) => mark === '*');
}

export function isPattern(text: string): boolean {
  return /[*?]/.test(text);
}
