// Every command and its flags.
import { Argument, Command, CommanderError, Option } from 'commander';
import { version } from '../common/installation.js';
import { configJsonSchema } from '../config/json-schema.js';
import { parseInjection } from '../workflows/injection.js';
import { TEMPLATES } from '../init/templates.js';
import { REMOTE_COMMAND } from '../collect/remote.js';
import { renderJson } from '../report/json.js';
import { reportJsonSchema } from '../report/schema.js';
import { parseShard } from '../report/shards.js';
import { deleteCommand, listCommand, saveCommand, showCommand } from './baseline.js';
import { BISECT_FORMATS, bisectCommand } from './bisect.js';
import { configCommand } from './config.js';
import { eventsCommand } from './events.js';
import { STATS_FORMATS, TXNS_FORMATS, statsCommand, txnsCommand } from './explore.js';
import {
  actionName,
  branch,
  configured,
  count,
  duration,
  format,
  inputFormat,
  name,
  out,
  store,
  target,
  textOrJson,
} from './flags.js';
import { compareCommand, reportCommand, runCommand } from './gate.js';
import { HISTORY_FORMATS, historyCommand, importCommand } from './history.js';
import { initCommand } from './init.js';
import { probesCommand } from './probes.js';
import { recordCommand, remoteCommand } from './profile.js';
import { calibrateCommand, doctorCommand } from './runner.js';
import { deliver } from './terminal.js';

function exitWith<A extends unknown[]>(
  action: (...args: A) => number | Promise<number>,
): (...args: A) => Promise<void> {
  return async (...args) => {
    process.exitCode = await action(...args);
  };
}

export function program(): Command {
  const tailgate = new Command('tailgate')
    .description('Fails a change that makes a latency-critical program slower, and says where.')
    .addHelpText(
      'after',
      '\nExample:\n  tailgate run --base main\n\nExit code 0: passed. 1: a gate failed. 2: it could not do the job.',
    )
    .exitOverride()
    .showHelpAfterError('Add --help for the usage.')
    .enablePositionalOptions();
  tailgate.option('-V, --version', 'show the version').on('option:version', () => {
    process.stdout.write(`${version()}\n`);
    throw new CommanderError(0, 'commander.version', '');
  });
  const plain = (word: string, job: string, example: string, parent = tailgate): Command =>
    parent.command(word).description(job).addHelpText('after', `\nExample:\n  tailgate ${example}`);
  const command = (...about: Parameters<typeof plain>): Command => configured(plain(...about));

  plain('init', 'Write a config and a workflow for the project in this folder.', 'init --yes')
    .option('-y, --yes', 'ask nothing, and take the default answers')
    .option('--print', 'show the files, and write nothing')
    .option('--force', 'overwrite files that exist')
    .option('--no-verify', 'write the targets without building and running each once')
    .addOption(new Option('--template <language>', 'start a small instrumented project').choices(TEMPLATES))
    .option('--runner <labels>', "the runner's labels, separated by commas", 'self-hosted,linux')
    .option(
      '--action <owner/repo@ref>',
      'where the action is on GitHub (default: it is copied into the repository)',
      actionName,
    )
    .action(exitWith(initCommand));

  command('run', 'Build, measure and compare the working tree with a base commit.', 'run --base main')
    .option('--base <ref>', 'a git ref or a named baseline (default: the merge base with the default branch)')
    .addOption(target())
    .addOption(
      new Option('--against <target>', 'use another target of the working tree as the base').conflicts([
        'base',
        'beside',
        'shard',
        'save',
      ]),
    )
    .option('--beside <ref...>', 'more refs or baselines to compare with, which cannot fail the gate')
    .option('--shard <n/of>', 'measure only this share of the targets, such as 1/4', parseShard)
    .addOption(
      new Option(
        '--inject <probe=delay[/n]>',
        'delay head at a probe, on every hit or on one hit in n, to test the gate',
      )
        .argParser(parseInjection)
        .conflicts(['save', 'shard']),
    )
    .option('--save', 'compare with the commit before, save a baseline, and add to the history')
    .addOption(store())
    .addOption(name())
    .addOption(branch())
    .addOption(format())
    .addOption(out())
    .action(exitWith(runCommand));

  command(
    'record',
    "Measure the config's targets, or a command, into a profile.",
    'record --out book.json -- ./book --orders 50000',
  )
    .argument('[command...]', 'an instrumented program and its arguments')
    .requiredOption('--out <file>', 'the profile to write')
    .addOption(target())
    .option('--runs <count>', 'how many runs (default: 10, or as many as fit in measure.time)', count)
    .option('--counters <names>', "counters to add to the config's, separated by commas")
    .option('--timeout <duration>', 'the longest that one run of the command may take (default: 2m)')
    .option('--pid <pid>', 'attach to a running program that opted in, instead of starting one', count)
    .option('--duration <duration>', 'with --pid: how long to record (default: 10s)', duration)
    .option('--ssh <host>', 'with --pid: record on that machine, using your ssh command')
    .addOption(
      new Option('--clock <clock>', "overrides the config's measure.clock").choices(['ordered', 'fast']),
    )
    .passThroughOptions()
    .action(exitWith(recordCommand));

  command('bisect', 'Find the first commit at which a result regressed.', 'bisect v2.0 main')
    .argument('<good>', 'a git ref or a named baseline from before the slowdown')
    .argument('[bad]', 'a git ref or a named baseline that has the slowdown', 'HEAD')
    .addOption(target())
    .option('--result <pattern>', 'the transaction or benchmark to follow (default: one that fails the gate)')
    .option('--statistic <key>', 'the statistic or metric to follow, such as p99')
    .addOption(store())
    .addOption(name())
    .addOption(format(BISECT_FORMATS))
    .addOption(out())
    .action(exitWith(bisectCommand));

  tailgate.command(REMOTE_COMMAND, { hidden: true }).argument('<request>').action(exitWith(remoteCommand));

  command(
    'compare',
    "Compare two profiles, named baselines or files of a harness's output.",
    'compare before.json after.json',
  )
    .argument('<base>', 'a file, or the name of a baseline')
    .argument('<head>', 'a file, or the name of a baseline')
    .addOption(inputFormat())
    .addOption(format())
    .addOption(out())
    .action(exitWith(compareCommand));

  command(
    'report',
    'Show a saved report, or merge the reports of shards into one.',
    'report shard-*.json --format markdown',
  )
    .argument('<file...>', 'reports as JSON')
    .option('--save', 'add the report to the history')
    .addOption(store())
    .addOption(name())
    .addOption(branch())
    .addOption(format())
    .addOption(out())
    .action(exitWith(reportCommand));

  const baseline = plain('baseline', 'Save, list, show or delete baselines.', 'baseline save v2.0');
  const ofBaselines = (word: string, job: string, example: string): Command =>
    command(word, job, `baseline ${example}`, baseline).addOption(store());
  ofBaselines('save', 'Build and measure the working tree, and save it as a baseline.', 'save v2.0')
    .argument('[name]', "the baseline's name (without one, it is kept under its commit, and expires)")
    .option('--runs <count>', 'how many runs (default: 10, or as many as fit in measure.time)', count)
    .addOption(target())
    .option('--no-artifacts', 'keep only the figures, so that the file is small enough to commit')
    .option('--force', 'replace the baseline of this name, if there is one')
    .addOption(name())
    .action(exitWith(saveCommand));
  ofBaselines('list', 'List the baselines, newest first.', 'list')
    .addOption(textOrJson())
    .action(exitWith(listCommand));
  ofBaselines('show', 'Show where a baseline came from, and its figures.', 'show v2.0')
    .argument('<name>', "the baseline's name, or the start of its commit hash")
    .addOption(textOrJson())
    .action(exitWith(showCommand));
  ofBaselines('delete', 'Delete a baseline and its artifacts.', 'delete v2.0')
    .argument('<name>', "the baseline's name, or the start of its commit hash")
    .action(exitWith(deleteCommand));

  const history = command(
    'history',
    "Show a branch's trends, change points and drift.",
    "history 'Order*' --last 200",
  )
    .argument('[pattern...]', 'only these transactions or targets')
    .option('--last <count>', 'show only this many of the latest commits', count)
    .option('--beside <name...>', 'more branches or named baselines for the HTML page')
    .addOption(store())
    .addOption(name())
    .addOption(branch())
    .addOption(format(HISTORY_FORMATS))
    .addOption(out())
    .action(exitWith(historyCommand));
  command(
    'import',
    'Bring in the history that github-action-benchmark has kept.',
    'history import dev/bench/data.js',
    history,
  )
    .argument('<file>', "that action's data.js, or its external JSON file")
    .addOption(store())
    .addOption(name())
    .addOption(branch())
    .action(exitWith(importCommand));

  const explorer = (word: string, job: string, example: string, sorts: string): Command =>
    command(word, job, example)
      .argument('<file>', 'a profile, a report as JSON, or the name of a baseline')
      .option('--where <filter>', "a filter on transactions, such as 'duration > 10us and route has Match'")
      .option('--sort <key>', `sort by ${sorts}; add :asc or :desc`)
      .option('--limit <count>', 'show at most this many rows', count)
      .addOption(new Option('--by <group>', 'group the transactions').choices(['route', 'thread']))
      .addOption(
        new Option('--side <side>', 'which side of a report to show (default: head)').choices([
          'base',
          'head',
        ]),
      )
      .addOption(out());
  explorer(
    'stats',
    'Show the figures of each transaction and segment.',
    'stats book.json --by route',
    'name, count or a statistic',
  )
    .addOption(format(STATS_FORMATS))
    .addOption(inputFormat())
    .action(exitWith(statsCommand));
  explorer(
    'txns',
    'List the transactions that were kept, or draw one.',
    "txns book.json --where 'duration > 10us'",
    'a field of the filter (default: duration)',
  )
    .option('--id <id>', 'draw the transaction with this id, beside a typical one', count)
    .addOption(format(TXNS_FORMATS))
    .action(exitWith(txnsCommand));

  command('config', 'Show the config, and where each value came from.', 'config --env nightly')
    .addOption(textOrJson())
    .action(exitWith(configCommand));

  plain('schema', 'Print the JSON Schema of the config, or of a report.', 'schema config')
    .addArgument(new Argument('<kind>').choices(['config', 'report']))
    .action((kind) => deliver(() => renderJson(kind === 'config' ? configJsonSchema() : reportJsonSchema())));

  command(
    'probes',
    "List the probes in executables and libraries, in a command, or in the config's targets.",
    'probes ./book',
  )
    .argument('[file...]', 'files to read; after --, a command to run once')
    .addOption(target())
    .addOption(textOrJson())
    .action(exitWith(probesCommand));

  command(
    'events',
    "List this machine's events, metrics and topdown tree, and which it cannot count.",
    'events cache miss',
  )
    .argument('[word...]', 'show only what has all of these in its name or description')
    .option('--perfmon <file>', "a perfmon JSON table of CPU events (default: the config's)")
    .addOption(textOrJson())
    .action(exitWith(eventsCommand));

  command('doctor', 'Check this machine for what makes latency noisy. It changes nothing.', 'doctor')
    .addOption(textOrJson())
    .action(exitWith(doctorCommand));

  command('calibrate', 'Gate the working tree against itself, and suggest thresholds.', 'calibrate')
    .addOption(target())
    .addOption(textOrJson())
    .action(exitWith(calibrateCommand));
  return tailgate;
}
