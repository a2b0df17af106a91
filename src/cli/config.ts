// `tailgate config` shows the merged config, and where each value came from.
import path from 'node:path';
import { listWords } from '../common/lists.js';
import { originsOf, type Origin } from '../config/origins.js';
import { anyWorkspace } from '../config/workspace.js';
import { renderJson } from '../report/json.js';
import { printable } from '../report/style.js';
import { alignColumns, type Screen } from '../report/table.js';
import { mask } from '../system/secrets.js';
import type { Options, Status } from './options.js';
import { deliver, log } from './terminal.js';

export async function configCommand(options: Options): Promise<Status> {
  const { configFile, environment, parts, config, warnings } = await anyWorkspace(process.cwd(), options);
  const file = configFile === undefined ? null : path.relative('.', configFile);
  const values = originsOf(parts).map((origin) => ({
    ...origin,
    value: typeof origin.value === 'string' ? mask(origin.value) : origin.value,
  }));
  const targets = Object.keys(config.targets);
  for (const warning of warnings) log.step(`warning: ${printable(warning)}`);
  deliver((screen) =>
    options.format === 'json'
      ? renderJson({ file, environment, targets, values })
      : [
          printable(`${file ?? 'No config file'}, in the environment ${environment}`),
          ...(targets.length > 0 ? [printable(`Targets: ${listWords(targets, Infinity)}`)] : []),
          '',
          ...tableOf(values, screen),
          '',
        ].join('\n'),
  );
  return 0;
}

function tableOf(values: Origin[], screen: Screen): string[] {
  const rows = values.map(({ member, key, value, source }) => [
    member === null ? key : `${member}: ${key}`,
    source,
    typeof value === 'string' && /^.+$/.test(value) ? value : JSON.stringify(value),
  ]);
  return alignColumns(
    [['Key', 'From', 'Value'], ...rows.map((row) => row.map(printable))],
    () => false,
    screen,
  );
}
