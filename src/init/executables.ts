// Chooses which executables of a C or C++ project to measure, and how.
import path from 'node:path';
import { quote } from '../system/process.js';
import { plainProgram } from './programs.js';
import { likeliest, sourceText, type Project, type Proposal } from './proposal.js';

export interface Executable {
  name: string;
  /** The executable's path, relative to the project's folder. */
  file: string;
  /** The executable's source files, including those of the project's libraries that it links. */
  sources: string[];
  sharedLibraries: string[];
}

const PROBE = /\b(TG_(TXN_|SCOPE|BENCH)|XPEDITE_TXN)/;

/** Each harness's sign in a source file, and the flags that it is tried with, one set after the other. */
const HARNESSES = [
  {
    format: 'google-benchmark',
    sign: /benchmark\/benchmark\.h/,
    flags: ['--benchmark_format=json', '--benchmark_format=json --benchmark_min_time=0.05'],
  },
  {
    format: 'catch2',
    sign: /catch[\s\S]*\bBENCHMARK(_ADVANCED)?\s*\(/i,
    flags: [`--benchmark-samples 20 '*'`],
  },
];
const NANOBENCH = /nanobench\.h/;
const NANOBENCH_ADVICE = 'Have it print its results with ankerl::nanobench::templates::json().';

export function hasProbes(project: Project): boolean {
  return project.files.some(
    (file) => /\.([ch](c|pp|xx|h)?|[CH]|inl|ipp)$/.test(file) && PROBE.test(sourceText(project, file)),
  );
}

/** Returns the text of the source files and of the project's headers that they include. */
function textOf(project: Project, sources: string[]): string {
  const [files, texts] = [new Set(sources), [] as string[]];
  for (const file of files) {
    const text = sourceText(project, file);
    texts.push(text);
    for (const [, name = ''] of text.matchAll(/#\s*include\s*["<]([^">]+)/g))
      if (name !== 'tailgate.h')
        for (const header of project.files)
          if (`/${header}`.endsWith(`/${path.normalize(name).replace(/^(\.\.\/)+/, '')}`)) files.add(header);
  }
  return texts.join('\n');
}

export function proposalsFor(
  project: Project,
  executables: Executable[],
  buildOf: (executable: Executable) => string,
): Proposal[] {
  const known = executables.map((executable) => {
    const text = textOf(project, executable.sources);
    return {
      ...executable,
      harness: HARNESSES.find(({ sign }) => sign.test(text)),
      hasProbes: PROBE.test(text),
      text,
    };
  });
  const measurable = [
    ...likeliest(known.filter((each) => each.hasProbes && !each.harness)),
    ...known.filter(({ harness, hasProbes, text }) => harness ?? (!hasProbes && NANOBENCH.test(text))),
  ];
  const chosen =
    [measurable, known.filter((each) => each.hasProbes), likeliest(known)].find((some) => some.length > 0) ??
    [];
  return chosen.map((executable) => {
    const { name, file, sharedLibraries, harness, hasProbes, text } = executable;
    const run = quote([file.includes('/') ? file : `./${file}`]);
    const keys = { build: buildOf(executable), run, artifacts: [file, ...sharedLibraries] };
    if (!harness && !hasProbes && NANOBENCH.test(text))
      return {
        name,
        about: 'It has benchmarks for nanobench.',
        keys: { ...keys, format: 'nanobench' },
        advice: NANOBENCH_ADVICE,
      };
    if (!harness) return plainProgram({ name, keys, text, hasProbes });
    const [first, ...fallbacks] = harness.flags.map((flags) => ({ run: `${run} ${flags}` }));
    const about = `It has benchmarks for ${harness.format}.`;
    return { name, about, keys: { ...keys, ...first, format: harness.format }, fallbacks };
  });
}
