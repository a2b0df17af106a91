name: Tailgate
description: Fails a pull request that makes a latency-critical program slower, and says where.
branding:
  icon: activity
  color: red
inputs:
  config:
    description: The config file. By default, the nearest tailgate.yml from the working directory upward.
  environment:
    description: Which of the config's environments applies. By default, ci.
  target:
    description: Patterns of the targets to measure, one per line, even if no change affects them. By default, only affected targets are measured.
  working-directory:
    description: The folder in which to look for the config, or to run the commands of the build and run inputs.
    default: .
  build:
    description: A shell command that builds the program. Together with the run and artifacts inputs, it replaces a config file.
  run:
    description: A shell command that runs the program once.
  artifacts:
    description: The built files that the run command needs, one path or glob per line. They are kept in the baseline.
  format:
    description: The benchmark harness format of the run input's results, or "command" to time the whole command. By default, it is detected.
  output:
    description: The file or glob to which the harness in the run input writes its results.
  github-token:
    description: 'The token used to fetch the base and to post comments. It needs the permissions "contents: read" and "pull-requests: write".'
    default: ${{ github.token }}
  comment:
    description: When to comment on the pull request, or on a push that got slower. One of always, never and on-change, which starts a comment only when something changed.
    default: always
  fail-on-regression:
    description: Whether a failed gate fails the step. A failure to measure always does.
    default: 'true'
  name:
    description: A name that keeps this step's comment, baselines and history apart from other steps'. In a matrix job, it defaults to the matrix values.
    default: default
  upload:
    description: Whether to upload the explorer and the JSON report as the artifact tailgate-NAME, and link it.
    default: 'true'
  accept-label:
    description: The pull request label that lets a known regression, a looser gate, or a base that no longer builds, pass.
    default: accept-regression
  base:
    description: A git ref or a named baseline to gate against, in place of the event's base.
  beside:
    description: More refs or named baselines to compare with, one per line. They cannot fail the gate.
  store:
    description: Where baselines and history are kept. Either cache, or a folder. It overrides the config.
  dashboard:
    description: A folder in which a run for a branch writes its dashboard, as index.html and badge.svg.
  shard:
    description: This job's share of the targets, such as 2/8.
  reports:
    description: Saved reports to merge and publish, in place of measuring. One path or glob per line.
  tool:
    description: The harness that wrote output-file-path, as in github-action-benchmark.
  output-file-path:
    description: A harness's results file to compare with stored figures, as in github-action-benchmark.
  alert-threshold:
    description: The ratio that raises an alert, as in github-action-benchmark. The default, 200%, means twice as bad.
  fail-threshold:
    description: The ratio at which an alert becomes a failure, as in github-action-benchmark. By default, alert-threshold.
  fail-on-alert:
    description: Whether an alert fails the step, as in github-action-benchmark. When tool is set, it replaces fail-on-regression.
  matrix:
    description: The job's matrix values, from which the default name is made. Do not set it.
    default: ${{ toJSON(matrix) }}
outputs:
  verdict:
    description: One of pass, fail, error (Tailgate could not measure) and skipped (the pull request is closed or the branch deleted).
  regressions:
    description: The number of results that fail the gate, including the findings and figures of checks.
  report-json:
    description: The path of the report as JSON.
  report-html:
    description: The path of the explorer, one HTML file.
runs:
  using: node24
  main: dist/action/index.js
