// The schema of an entry under `targets`.
import { z } from 'zod';
import { HARNESS_NAMES, harnessNamed } from '../common/harnesses.js';
import { suggest } from '../common/suggest.js';
import { budgets, thresholds } from './limits.js';
import { matrix } from './matrix.js';
import {
  anyText,
  keys,
  listOf,
  orShort,
  percentOrOff,
  positiveDurationNs,
  section,
  text,
  wholeNumber,
  writtenAs,
} from './values.js';

const OWN_FORMATS = ['probes', 'auto', 'command'] as const;
const FORMATS = [...OWN_FORMATS, ...HARNESS_NAMES];

const format = writtenAs(
  text.transform((written, context) => {
    const known = OWN_FORMATS.find((own) => own === written) ?? harnessNamed(written);
    if (known) return known;
    const hint = suggest(written, FORMATS) || ` Use one of ${FORMATS.join(', ')}.`;
    context.addIssue({ code: 'custom', message: `cannot be "${written}".${hint}` });
    return z.NEVER;
  }),
  () => ({ type: 'string', examples: FORMATS }),
);

const variable = z.string().regex(/^[A-Za-z_]\w*$/, 'must be the name of a variable');

const service = orShort(
  'start',
  keys({
    start: text.describe('A shell command that runs the server, in the foreground.'),
    ready: section(
      keys({
        port: wholeNumber(1, 65_535)
          .optional()
          .describe('The server is ready once this TCP or UDP port is open.'),
        output: text.optional().describe('The server is ready once it has printed this text.'),
        run: text.optional().describe('The server is ready once this shell command succeeds.'),
      }),
    ).describe('How to tell that the server is ready. By default, it is ready once it listens on any port.'),
    signal: z.enum(['SIGTERM', 'SIGINT']).default('SIGTERM').describe('The signal that stops the server.'),
    shorten: z
      .boolean()
      .default(true)
      .describe('Whether the load may be ended early, by SIGINT, once it holds enough requests.'),
    timeout: positiveDurationNs
      .prefault('30s')
      .describe('The longest that the server may take to get ready, and to stop.'),
  }),
);

const soak = orShort(
  'time',
  keys({
    time: positiveDurationNs.describe('How long the soak test lasts.'),
    run: text
      .optional()
      .describe(
        "A command that runs until it is stopped, or for `$TAILGATE_SOAK` seconds. By default, the target's `run`.",
      ),
    p50: percentOrOff.prefault('25%').describe('How much the median may rise over the soak.'),
    p99: percentOrOff.prefault('100%').describe('How much the 99th percentile may rise over the soak.'),
    throughput: percentOrOff
      .prefault('25%')
      .describe('How much the time from one transaction to the next may rise over the soak.'),
    memory: percentOrOff
      .prefault('5%')
      .describe('How much memory use may rise over the soak. Up to 1 MiB always passes.'),
  }),
);

/** The keys that say where and how a user's commands run. Targets and checks share them. */
export const surroundings = {
  cwd: text.optional().describe("The folder in which the commands run. By default, the config's folder."),
  env: section(z.record(variable, anyText)).describe(
    'Environment variables for the commands. Nothing in a value is expanded.',
  ),
  secrets: listOf(variable)
    .default([])
    .describe(
      'Secret environment variables. They must be set, are masked in output, and are hidden from other targets and checks.',
    ),
  dotenv: text
    .optional()
    .describe('A dotenv file with the secrets that the environment lacks. By default, `.env`.'),
  needs: listOf(text).default([]).describe('Targets to build first.'),
};

export const target = keys({
  run: text
    .optional()
    .describe(
      'A shell command that runs the program once and exits. It is optional only for a build step that is named in a `needs`.',
    ),
  build: text.optional().describe('A shell command that builds the program.'),
  artifacts: listOf(text)
    .default([])
    .describe('The files, folders or globs that `run` needs from the build. They are kept in the baseline.'),
  format: format
    .optional()
    .describe(
      "How results are read: `probes`, `command` (time the whole command) or a harness's format. By default, probes if there are any, or else detected from the output.",
    ),
  output: listOf(text).default([]).describe('The files or globs that a harness writes its results to.'),
  ...surroundings,
  setup: text.optional().describe('A shell command to run before the first run of base, and of head.'),
  teardown: text
    .optional()
    .describe('A shell command to run after the last run of base, and of head, even after a failure.'),
  timeout: positiveDurationNs
    .optional()
    .describe(
      'The longest that one run may take. By default 4 × `measure.time`, and at least `60s`, or `1h` for a harness.',
    ),
  'build-timeout': positiveDurationNs
    .prefault('1h')
    .describe('The longest that the build, the setup or the teardown may take.'),
  service: service
    .optional()
    .describe('A server to measure while `run` sends it load. A plain command is short for `service.start`.'),
  soak: soak
    .optional()
    .describe(
      'A soak test: one long run of head, which must not get worse over time. A plain duration is short for `soak.time`.',
    ),
  paths: listOf(text)
    .default([])
    .describe('Globs of the files that affect the target. A glob that starts with `!` excludes files.'),
  matrix: matrix.describe(
    'Lists of values, by name. Each combination makes a variant of the target, with `${{ matrix.NAME }}` replaced by its value.',
  ),
  thresholds: section(thresholds).describe(
    'Thresholds for this target. They override the top-level ones, statistic by statistic.',
  ),
  budgets: section(budgets).describe(
    'Budgets for this target. They override the top-level ones, statistic by statistic.',
  ),
});

export type WrittenTarget = z.output<typeof target>;
export type CommandContext = z.output<z.ZodObject<typeof surroundings>> & {
  /** The folder of the command's config, relative to the root config's folder. The command's paths are relative to it. */
  home: string;
};
