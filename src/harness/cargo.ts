const HEADING = /^\s*(?:Running (?:unittests )?(\S+)(?: \((.+)\))?|(Doc-tests) (\S+))$/;

/**
 * Returns the name of the test or benchmark suite that a Cargo heading announces, or undefined for any other line. The
 * name is unique in the workspace.
 */
export function suiteNamedBy(line: string): string | undefined {
  const [heading, source = '', file, docs, crate = ''] = HEADING.exec(line.trimEnd()) ?? [];
  if (docs) return `${crate} docs`;
  // Old versions of Cargo print only the executable's path, without the source file.
  if (!heading || (!file && !source.includes('/deps/'))) return undefined;
  const binary = (file ?? source).replace(/^.*\//, '').replace(/-[0-9a-f]{16}(\.exe)?$/, '');
  return !file || /^src\/lib\.rs$|^(tests|benches)\//.test(source) ? binary : `${binary} ${source}`;
}
