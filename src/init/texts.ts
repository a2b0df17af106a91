// The text of the config and the workflow that `tailgate init` writes.
import { Document, stringify, visit } from 'yaml';
import type { Proposal } from './proposal.js';

const KEY_ORDER = ['cwd', 'env', 'build', 'run', 'artifacts', 'format', 'output'] as const;

const SETTINGS = `
# A result fails when its estimated change is past this, and its confidence interval excludes zero.
# \`tailgate calibrate\` suggests figures for your runner.
thresholds:
  p50: 3%
  p99: 10%

# Absolute limits, whatever the base does.
# budgets:
#   Request: { p99: 5us }

# The most spent on a target. Left unset, it is 30s, and up to 4 times that on a likely slowdown.
# measure:
#   time: 1m

# To be told why it got slower. \`tailgate events\` lists what this machine can count.
# counters: [instructions, cache-misses, branch-misses]
`;

export function configText(proposals: Proposal[]): string {
  const targets = proposals.map(({ name, about, keys }) => {
    const document = new Document({ [name]: Object.fromEntries(KEY_ORDER.map((key) => [key, keys[key]])) });
    visit(document, { Seq: (_key, list) => void (list.flow = true) });
    return `# ${about}\n${document.toString({ lineWidth: 0, flowCollectionPadding: false })}`.replace(
      /^(?=.)/gm,
      '  ',
    );
  });
  return `# What Tailgate builds and measures. \`tailgate config\` shows every setting.\ntargets:\n${targets.join('')}${SETTINGS}`;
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
