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
    description: Patterns of the targets to measure whatever has changed, one a line. By default, those that the change affects.
  working-directory:
    description: Where to look for the config, or to run the build and run inputs.
    default: .
  build:
    description: A shell command that builds the program. With run and artifacts, it stands in for a config file.
  run:
    description: A shell command that runs the program once.
  artifacts:
    description: What run needs from the build, one path or glob a line. They are kept in the baseline.
  format:
    description: With run, the format of a benchmark harness, or command. By default it is told from the output.
  output:
    description: With run, the file or glob that the harness writes its results to.
  github-token:
    description: 'The token with which Tailgate fetches the base and comments. It needs the permissions "contents: read" and "pull-requests: write".'
    default: ${{ github.token }}
  comment:
    description: When to comment on the pull request. One of always, never and on-change, which starts a comment only when something changed.
    default: always
  fail-on-regression:
    description: Whether a failed gate fails the step. A failure to measure always does.
    default: 'true'
  name:
    description: Keeps the comments, baselines and histories of several steps apart. In a matrix, the job's values by default.
    default: default
  upload:
    description: Whether to upload the explorer and the JSON report as the artifact tailgate-NAME, and link it.
    default: 'true'
  accept-label:
    description: The label that lets a known regression, or a base that no longer builds, pass.
    default: accept-regression
  base:
    description: A git ref or a named baseline to gate against, in place of the event's base.
  beside:
    description: More refs or named baselines to compare with, one a line. They cannot fail the gate.
  store:
    description: Where baselines and history are kept. Either cache, or a folder. It overrides the config.
  shard:
    description: This job's share of the targets, such as 2/8.
  reports:
    description: Saved reports to merge and publish, in place of measuring. One path or glob a line.
  tool:
    description: As in github-action-benchmark. With output-file-path, that file is compared with stored figures.
  output-file-path:
    description: As in github-action-benchmark.
  alert-threshold:
    description: As in github-action-benchmark, where 200%, the default, is twice as bad.
  fail-threshold:
    description: As in github-action-benchmark.
  fail-on-alert:
    description: As in github-action-benchmark. With tool, it alone decides whether an alert fails the step.
  matrix:
    description: The job's matrix, from which its name is made. Leave it as it is.
    default: ${{ toJSON(matrix) }}
outputs:
  verdict:
    description: pass or fail; error if it could not measure; skipped for a closed pull request or a deleted branch.
  regressions:
    description: How many results, and checks' findings and figures, fail the gate.
  report-json:
    description: The path of the report as JSON.
  report-html:
    description: The path of the explorer, one HTML file.
runs:
  using: node24
  main: dist/action/index.js
