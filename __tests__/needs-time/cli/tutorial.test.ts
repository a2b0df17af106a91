// Runs the commands of docs/tutorial.md in order, as a reader would.
import { existsSync, symlinkSync } from 'node:fs';
import { marked } from 'marked';
import { CLI, start } from '../../support/cli.js';
import { PROJECT, folderWith, read } from '../../support/files.js';

test('the tutorial leads from a program with no probes to a failure, its function and a pass', async () => {
  const [home, bin] = [folderWith(), folderWith()];
  symlinkSync(CLI, `${bin}/tailgate`);
  const blocks = marked.lexer(read(PROJECT, 'docs/tutorial.md')).filter(({ lang }) => lang === 'sh');
  // Every command that fails says so, and each block ends with a line that parts its output from the next.
  // A reader's terminal shows both streams, and `run --out` prints its table on standard error.
  const prelude = ['exec 2>&1', 'trap \'echo "exit $?"\' ERR'];
  const script = [...prelude, ...blocks.map(({ text }) => `${text}\necho =====`)].join('\n');
  const identity = { NAME: 'Reader', EMAIL: 'reader@example.com' };
  const env = { PATH: `${bin}:${process.env.PATH}` };
  for (const [key, value] of Object.entries(identity))
    env[`GIT_AUTHOR_${key}`] = env[`GIT_COMMITTER_${key}`] = value;
  const { stdout } = await start(['bash', '-c', script], home, env).done;

  const [program, probes, measured, slower, comment, fixed, workflow, end] = stdout.split('=====\n');
  expect([program, probes, end]).toEqual(['', '', '']);
  expect(measured).toMatch(/^Quote +[\d,]+ [^]*^↳ Reply → end/m);
  expect(slower).toMatch(
    /^FAIL +Quote is [\d,]+% slower at .* in Reply \(quotes.c:19\)[^]*^ +is_halted \(quotes.c:1\d\)[^]*exit 1\n$/m,
  );
  expect(comment).toMatch(/^### ❌ Action needed. Quote is/);
  expect(fixed).toMatch(/^### (?!❌)/m);
  expect([measured, fixed, workflow].join()).not.toMatch(/^exit \d/m);
  expect(
    ['report.html', '.github/workflows/tailgate.yml'].filter((file) => !existsSync(`${home}/quotes/${file}`)),
  ).toEqual([]);
}, 400_000);
