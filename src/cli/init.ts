// `tailgate init` writes a config and a workflow for the project in the current folder.
import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline/promises';
import { TailgateError } from '../common/errors.js';
import { writeAtomically } from '../common/files.js';
import { listWords } from '../common/lists.js';
import { configIn } from '../config/members.js';
import { COPY, copyAction, publishedAction, usesCopiedNative } from '../init/action.js';
import { detectTargets } from '../init/detect.js';
import type { Proposal } from '../init/proposal.js';
import { templateOf, type Template } from '../init/templates.js';
import { configText, workflowText } from '../init/texts.js';
import { currentBranch, defaultBranch, findCommit, repositoryOf, shortBranch } from '../system/git.js';
import { verifyProposals } from '../workflows/verify.js';
import type { Status } from './options.js';
import { deliver, log } from './terminal.js';

interface InitOptions {
  yes?: boolean;
  print?: boolean;
  force?: boolean;
  /** Whether each target is built and run before it is written. */
  verify: boolean;
  template?: Template;
  runner: string;
  action?: string;
}

/** Asks the user a question, and returns the answer. With --yes or --print it returns `usual`, the default, unasked. */
type Ask = (question: string, usual: string) => Promise<string>;

/**
 * The files to write, as a map from path to text. The config has its proposed targets instead, as they are still to be
 * verified. The path with nothing is where the action is copied to.
 */
type Plan = Map<string, string | Proposal[] | undefined>;

export async function initCommand(options: InitOptions): Promise<Status> {
  if (options.yes || options.print) return init(options, (_question, usual) => Promise.resolve(usual));
  if (!process.stdin.isTTY)
    throw new TailgateError(
      'There is no terminal to ask on. Add --yes to take the default answers, or --print to see the files first.',
    );
  return init(options, async (question, usual) => {
    const terminal = createInterface({ input: process.stdin, output: process.stderr });
    const ended = new AbortController();
    terminal.on('close', () => ended.abort());
    try {
      return (await terminal.question(`${question} [${usual}] `, { signal: ended.signal })).trim() || usual;
    } catch {
      throw new TailgateError('Stopped. Nothing was written.');
    } finally {
      terminal.close();
    }
  });
}

async function init(options: InitOptions, ask: Ask): Promise<Status> {
  const folder = realpathSync('.');
  const root = (await repositoryOf(folder)) ?? folder;
  const plan = await planOf(folder, root, options, ask);
  const nameOf = (file: string): string => path.relative(folder, file);
  if (options.print) {
    deliver(() =>
      Array.from(
        plan,
        ([file, text]) => `# ==> ${nameOf(file)}\n${textOf(text ?? '# A copy of the action.\n')}`,
      ).join('\n'),
    );
    log.step('Nothing was written. To write these: tailgate init --yes');
    return 0;
  }
  // All questions are asked before the first write, so that stopping at one leaves nothing behind.
  const kept: string[] = [];
  for (const file of plan.keys())
    if (
      existsSync(file) &&
      !options.force &&
      !isYes(await ask(`${nameOf(file)} exists. Overwrite it?`, 'no'))
    )
      kept.push(file);
  const clashes = kept.filter((file) => options.template && !/(^|\/)\.git(hub\/|ignore$)/.test(nameOf(file)));
  if (clashes.length > 0)
    throw new TailgateError(
      `The template would overwrite ${listWords(clashes.map(nameOf))}. Start it in an empty folder, or add --force.`,
    );
  for (const [file, proposals] of plan)
    if (Array.isArray(proposals) && !kept.includes(file) && options.verify && !options.template)
      plan.set(file, await verified(folder, proposals));
  for (const [file, text] of plan) {
    if (kept.includes(file)) log.step(`Kept ${nameOf(file)}, which exists. --force overwrites it.`);
    else if (text !== undefined) writeAtomically(file, textOf(text));
    else await copyAction(file, options.template === 'rust' || (await usesCopiedNative(root)));
    if (!kept.includes(file))
      log.step(
        `Wrote ${nameOf(file)}${text === undefined ? ', a copy of the action to commit. To use one that is on GitHub instead, give --action.' : ''}`,
      );
  }
  const start = (await repositoryOf(folder)) ? '' : 'git init && ';
  const commit =
    options.template || !(await findCommit(root, 'HEAD'))
      ? `${start}git add --all && git commit -m 'Gate latency' && `
      : '';
  deliver(
    () => `\nNext, gate the working tree against the last commit:\n\n  ${commit}tailgate run --base HEAD\n`,
  );
  return 0;
}

function textOf(content: string | Proposal[]): string {
  return typeof content === 'string' ? content : configText(content);
}

async function verified(folder: string, proposals: Proposal[]): Promise<Proposal[]> {
  const tried = await verifyProposals(folder, proposals, log);
  const working = tried.filter(({ fault }) => fault === undefined).length;
  if (working > 1)
    log.step('A gate skips the targets that a change leaves alone, and the rest share measure.total.');
  if (working > 0) return tried;
  throw new TailgateError(
    'No target works as proposed, so nothing was written. Mend what is reported above, or get the config to edit with: tailgate init --yes --no-verify',
  );
}

function isYes(answer: string): boolean {
  return /^y/i.test(answer);
}

async function planOf(folder: string, root: string, options: InitOptions, ask: Ask): Promise<Plan> {
  const action = options.action ?? (await publishedAction());
  const [repository, rev = ''] = action?.split('@') ?? [];
  const crate = repository
    ? { git: `https://github.com/${repository}`, rev }
    : { path: path.relative(folder, path.join(root, COPY, 'native/rust')) };
  const template = options.template && templateOf(options.template, crate);
  const existing = configIn(folder);
  const config = path.join(folder, 'tailgate.yml');
  const plan: Plan = new Map(
    Object.entries(template?.files ?? {}).map(([name, text]) => [path.join(folder, name), text]),
  );
  if (existing && !/\.ya?ml$/.test(existing) && !template) {
    log.step(`Keeping ${path.basename(existing)}`);
  } else {
    const proposals = template
      ? [template.proposal]
      : await chooseTargets(folder, existing !== undefined, ask);
    if (proposals.length > 0) plan.set(existing ?? config, proposals);
  }

  const labels = (await ask("The runner's labels, separated by commas:", options.runner))
    .split(',')
    .map((label) => label.trim())
    .filter(Boolean);
  if (labels.length === 0) throw new TailgateError('The runner needs a label, such as self-hosted.');
  const branch = shortBranch(await defaultBranch(root)) ?? (await currentBranch(root)) ?? 'main';
  const within = path.relative(root, folder);
  const name = ['tailgate', ...within.split(/[^\w.-]+/).filter(Boolean)].join('-');
  plan.set(
    path.join(root, `.github/workflows/${name}.yml`),
    workflowText({ uses: action ?? `./${COPY}`, branch, labels, folder: within }),
  );
  return action ? plan : plan.set(path.join(root, COPY), undefined);
}

async function chooseTargets(folder: string, hasConfig: boolean, ask: Ask): Promise<Proposal[]> {
  const chosen: Proposal[] = [];
  for (const proposal of await detectTargets(folder, log)) {
    log.step(`Found ${proposal.name}. ${proposal.about}`);
    if (isYes(await ask(`Measure ${proposal.name}?`, 'yes'))) chosen.push(proposal);
  }
  if (chosen.length > 0 || hasConfig) return chosen;
  const run = await ask('A command that runs your program once:', 'none');
  if (run === 'none')
    throw new TailgateError(
      `Found nothing to measure in ${folder}. Tailgate looks for programs of CMake, Meson, Bazel, Make, Cargo and Go, and for benchmarks in Python, JavaScript, Java, .NET and Julia.\n` +
        'Start a project with --template c, cpp or rust, or write a tailgate.yml:\n\n' +
        '  targets:\n    book:\n      build: c++ -O2 $TAILGATE_CFLAGS book.cpp $TAILGATE_LIBS -o book\n      run: ./book',
    );
  const build = await ask('A command that builds it:', 'none');
  const about =
    'Pass $TAILGATE_CFLAGS and $TAILGATE_LIBS to the compiler. With no probe or harness, add "format: command".';
  return [{ name: path.basename(folder), about, keys: { build: build === 'none' ? undefined : build, run } }];
}
