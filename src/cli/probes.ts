import { TailgateError } from '../common/errors.js';
import { listProbes } from '../workflows/record.js';
import { uniqueProbes } from '../profile/merge.js';
import { renderJson } from '../report/json.js';
import { printable } from '../report/style.js';
import { alignColumns } from '../report/table.js';
import { probesInFile } from '../trace/executable.js';
import { workspaceFor, type Options, type Status } from './options.js';
import { deliver, log } from './terminal.js';

export async function probesCommand(words: string[], options: Options): Promise<Status> {
  const areFiles = words.length > 0 && !process.argv.includes('--');
  const found = areFiles
    ? words.flatMap(probesInFile)
    : await listProbes(await workspaceFor(words, options), log);
  if (found.length === 0) {
    const hint = areFiles
      ? 'If they are in a library, name that too.'
      : 'Build with $TAILGATE_CFLAGS, and without -DTAILGATE_DISABLE. A target that has a "format" or an "output" is measured without its probes, so remove those keys.';
    throw new TailgateError(
      `There are no probes in ${words.length > 0 ? words.join(' ') : "the config's targets"}. ${hint}`,
    );
  }
  const probes = uniqueProbes(found).sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
  const rows = probes.map(({ name, kind, file, line }) => [name, kind, `${file}:${line}`].map(printable));
  const table = `${alignColumns([['Name', 'Kind', 'Place'], ...rows], () => false).join('\n')}\n`;
  deliver(() => (options.format === 'json' ? renderJson(probes) : table));
  return 0;
}
