// Samples Java with the JDK's own Flight Recorder, which sees through inlining.
import { readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { TailgateError } from '../common/errors.js';
import { parseDurationNs } from '../common/units.js';
import type { Environment } from '../system/environment.js';
import { runProcess, succeeded } from '../system/process.js';
import type { Folded } from './runtimes.js';

/** The packages of the JDK and of JMH, and the code that JMH generates. */
const MACHINERY = /^(java|javax|jdk|sun|com\.sun|org\.openjdk\.jmh)\.|\.jmh_generated\.|\$\$Lambda/;
/** The recorder samples only a thread that runs, so the waits are recorded too. */
const WAITS = ['jdk.ThreadSleep', 'jdk.ThreadPark', 'jdk.JavaMonitorEnter', 'jdk.JavaMonitorWait'];
const SAMPLE = 'jdk.ExecutionSample';

/** Returns the variables with which every Java process writes a recording into `folder`. */
export function recordingJava(folder: string, periodMs: number, env: Environment): Environment {
  const settings = path.join(folder, 'settings.jfc');
  const event = (name: string, values: Record<string, string>): string =>
    `<event name="${name}">${Object.entries({ enabled: 'true', ...values })
      .map(([key, value]) => `<setting name="${key}">${value}</setting>`)
      .join('')}</event>`;
  const events = [
    event(SAMPLE, { period: `${periodMs} ms` }),
    ...WAITS.map((name) => event(name, { stackTrace: 'true', threshold: '100 us' })),
  ];
  writeFileSync(settings, `<configuration version="2.0">${events.join('')}</configuration>`);
  const options = [
    env.JAVA_TOOL_OPTIONS ?? process.env.JAVA_TOOL_OPTIONS ?? '',
    '-XX:+UnlockDiagnosticVMOptions -XX:+DebugNonSafepoints',
    `"-XX:StartFlightRecording=dumponexit=true,filename=${folder},settings=${settings}"`,
  ];
  return { JAVA_TOOL_OPTIONS: options.join(' ') };
}

/** Returns the stacks of JMH's worker threads in the recordings. `java` is the program that made them. */
export async function readRecordings(folder: string, periodMs: number, java: string): Promise<Folded> {
  const folded: Folded = [];
  // A fork may have been given the options twice, and then has two recordings.
  const files = readdirSync(folder).filter((name) => name.endsWith('.jfr'));
  for (const name of new Map(files.map((each) => [/pid-\d+/.exec(each)?.[0] ?? each, each])).values()) {
    const argv = [
      path.join(java, '../jfr'),
      'print',
      '--events',
      [SAMPLE, ...WAITS].join(),
      '--stack-depth',
      '32',
      name,
    ];
    const outcome = await runProcess({
      argv,
      cwd: folder,
      env: { JAVA_TOOL_OPTIONS: '' },
      timeoutNs: 600e9,
      capture: true,
    });
    if (!succeeded(outcome))
      throw new TailgateError(`jfr could not read a recording: ${outcome.lastLines.join(' ')}`);
    for (const event of outcome.stdout.split(/^(?=jdk\.\w+ \{$)/m)) {
      const [frames, [, duration] = []] = [framesIn(event), /^ +duration = (.*)$/m.exec(event) ?? undefined];
      if (!/Thread = ".*-jmh-worker-/.test(event) || (duration && frames.length === 0)) continue;
      folded.push([frames, duration ? (parseDurationNs(duration) ?? 0) : periodMs * 1e6]);
    }
  }
  return folded;
}

function framesIn(event: string): Folded[number][0] {
  return Array.from(event.matchAll(/^ +(\S+)\.([^.\s]+)\(.*\)(?: line: (\d+))?$/gm)).flatMap(
    ([, type = '', method, line]) =>
      MACHINERY.test(`${type}.`)
        ? []
        : [[`${type}.${method}`, `${type.replace(/\$.*/, '').replaceAll('.', '/')}.java`, Number(line ?? 0)]],
  );
}
