// Generates schemas/*.json and docs/reference.md from the schemas and action.yml.
// With --check, it only checks that those files are up to date.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { markdownTable } from 'markdown-table';
import { parse } from 'yaml';

const schemaText = (kind) =>
  execFileSync(process.execPath, ['dist/cli/index.js', 'schema', kind], { encoding: 'utf8' });
const table = (header, rows) => markdownTable([header, ...rows], { alignDelimiters: false });
const code = (value) => (value === undefined || Array.isArray(value) ? '' : `\`${value}\``);

/** Returns a table row for each key that has a description. NAME stands for a key that the user chooses. */
function rowsOf(schema, at) {
  const [form = schema] = schema.anyOf ?? [];
  const map = form.items?.anyOf?.[0] ?? form;
  const choices = schema.enum ? ` One of ${schema.enum.map(code).join(', ')}.` : '';
  return [
    ...(schema.description ? [[code(at.join('.')), code(schema.default), schema.description + choices]] : []),
    ...Object.entries(map.properties ?? {}).flatMap(([key, inner]) => rowsOf(inner, [...at, key])),
    ...(map.additionalProperties ? rowsOf(map.additionalProperties, [...at, 'NAME']) : []),
  ];
}

const config = schemaText('config');
const { inputs, outputs } = parse(readFileSync('action.yml', 'utf8'));
const reference = `# Reference

\`npm run bundle\` makes this page from the config's schema and from \`action.yml\`.

## Keys of the config

${table(['Key', 'Default', 'Meaning'], rowsOf(JSON.parse(config), []))}

## Inputs of the action

${table(
  ['Input', 'Default', 'Meaning'],
  Object.entries(inputs).map(([name, input]) => [code(name), code(input.default), input.description]),
)}

## Outputs of the action

${table(
  ['Output', 'Value'],
  Object.entries(outputs).map(([name, { description }]) => [code(name), description]),
)}
`;

const files = {
  'schemas/config.schema.json': config,
  'schemas/report.schema.json': schemaText('report'),
  'docs/reference.md': reference,
};
for (const [file, text] of Object.entries(files)) {
  if (!process.argv.includes('--check')) writeFileSync(file, text);
  else if (!existsSync(file) || readFileSync(file, 'utf8') !== text) {
    console.error(`${file} is out of date. Run \`npm run bundle\` and commit it.`);
    process.exitCode = 1;
  }
}
