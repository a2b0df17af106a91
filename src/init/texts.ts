// The text of the config and the workflow that `tailgate init` writes.
import { Document, stringify, visit } from 'yaml';
import { groupBy } from '../common/lists.js';
import type { Keys, Proposal } from './proposal.js';

const KEY_ORDER = [
  'cwd',
  'env',
  'needs',
  'build',
  'service',
  'run',
  'artifacts',
  'format',
  'output',
  'thresholds',
] as const;

const SETTINGS = `
# A result fails when its estimated change is past this, and its confidence interval excludes zero.
# \`tailgate calibrate\` suggests figures for your runner.
thresholds:
  p50: 3%
  p99: 10%

# Absolute limits, whatever the base does.
# budgets:
#   Request: { p99: 5us }

# The most spent on a target, and on the whole gate. A likely slowdown gets overtime on top.
# measure:
#   time: 30s
#   total: 2m

# To be told why it got slower. \`tailgate events\` lists what this machine can count.
# counters: [instructions, cache-misses, branch-misses]
`;

type Entry = Omit<Proposal, 'keys'> & { keys: Partial<Keys> };

export function configText(proposals: Proposal[]): string {
  const asComment = (text: string): string => text.trimEnd().replace(/^/gm, '# ') + '\n';
  const targets = withSharedBuilds(proposals).map(({ name, about, keys, fault }) => {
    const document = new Document({ [name]: Object.fromEntries(KEY_ORDER.map((key) => [key, keys[key]])) });
    visit(document, { Seq: (_key, list) => void (list.flow = true) });
    const text = document.toString({ lineWidth: 0, flowCollectionPadding: false });
    const entry =
      fault === undefined ? asComment(about) + text : asComment(`This target is left out. ${fault}\n${text}`);
    return entry.replace(/^(?=.)/gm, '  ');
  });
  return `# What Tailgate builds and measures. \`tailgate config\` shows every setting.\ntargets:\n${targets.join('\n')}${SETTINGS}`;
}

/** Moves a build that several targets have in common, such as installing their dependencies, into a step that they need. */
function withSharedBuilds(proposals: Proposal[]): Entry[] {
  const keyOf = (each: Proposal): unknown =>
    each.keys.build === undefined || each.keys.artifacts || each.fault !== undefined
      ? each
      : `${each.keys.cwd}\n${each.keys.build}`;
  return [...groupBy(proposals, keyOf).values()].flatMap((same): Entry[] => {
    const [first] = same;
    if (!first || same.length === 1) return same;
    const [{ cwd, build }, name] = [first.keys, `${first.name}-build`];
    return [
      { name, about: 'This build is shared.', keys: { cwd, build } },
      ...same.map((each) => ({ ...each, keys: { ...each.keys, build: undefined, needs: [name] } })),
    ];
  });
}

export interface Workflow {
  uses: string;
  branch: string;
  labels: string[];
  /** The folder that holds the config, relative to the root of the repository. */
  folder: string;
}

export function workflowText({ uses, branch, labels, folder }: Workflow): string {
  const list = (items: string[]): string =>
    stringify(items, { collectionStyle: 'flow', flowCollectionPadding: false, lineWidth: 0 }).trim();
  const scalar = (text: string): string => stringify(text, { lineWidth: 0 }).trim();
  const inputs =
    folder &&
    `        with:\n          working-directory: ${scalar(folder)}\n          name: ${scalar(folder)}\n`;
  return `name: ${scalar(folder ? `Latency of ${folder}` : 'Latency')}
on:
  push: # saves the baseline that pull requests are compared with
    branches: ${list([branch])}
  pull_request: # a label can accept a regression, and an edit can change the base
    types: [opened, synchronize, reopened, edited, labeled, unlabeled]
  merge_group: # without this, a required check never reports in a merge queue
permissions:
  contents: read
  pull-requests: write # for the comment
concurrency: # a newer commit replaces a pull request's run, but every push is measured
  group: \${{ github.workflow }}-\${{ github.event.pull_request.number || github.sha }}
  cancel-in-progress: true
jobs:
  latency:
    # A fork's code could take over a self-hosted runner.
    if: github.event.pull_request == null || github.event.pull_request.head.repo.full_name == github.repository
    runs-on: ${list(labels)}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
        with:
          submodules: recursive
          persist-credentials: false # so that the build cannot read the token
      - uses: ${scalar(uses)}
${inputs}`;
}
