// The project is configured once, in a temporary folder, so that CMake's file API can list its executables.
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { z } from 'zod';
import { filesIn, readText } from '../../common/files.js';
import { unique } from '../../common/lists.js';
import { buildEnvironment, prepareToolchain } from '../../runner/toolchain.js';
import { failure, quote, runProcess, succeeded } from '../../system/process.js';
import { withScratch } from '../../system/scratch.js';
import { hasProbes, proposalsFor, type Executable } from '../executables.js';
import { sourceText, type Detector, type Project } from '../proposal.js';

const BUILD = 'build/tailgate';
const TIMEOUT_NS = 600e9;
/** CMake's flags. Without the relative RPATH, a stored base executable would load head's shared libraries. */
const FLAGS = '-DCMAKE_BUILD_TYPE=Release -DCMAKE_BUILD_RPATH_USE_ORIGIN=ON';
const PROBE_FLAGS = [
  '-DCMAKE_C_FLAGS="$TAILGATE_CFLAGS" -DCMAKE_C_STANDARD_LIBRARIES="$TAILGATE_LIBS"',
  '-DCMAKE_CXX_FLAGS="$TAILGATE_CFLAGS" -DCMAKE_CXX_STANDARD_LIBRARIES="$TAILGATE_LIBS"',
];

const paths = z.array(z.object({ path: z.string() })).default([]);
const target = z.object({
  id: z.string(),
  name: z.string(),
  type: z.string(),
  paths: z.object({ source: z.string() }),
  artifacts: paths,
  sources: paths,
  dependencies: z.array(z.object({ id: z.string() })).default([]),
});

export const cmake: Detector = async (project) => {
  if (!project.files.includes('CMakeLists.txt')) return [];
  const linksRuntime = project.files.some(
    (file) =>
      /(CMakeLists\.txt|\.cmake)$/.test(file) &&
      /tailgate::tailgate|TAILGATE_LIBS/.test(sourceText(project, file)),
  );
  const flags = [
    FLAGS,
    ...(hasProbes(project) && !linksRuntime ? ['--no-warn-unused-cli', ...PROBE_FLAGS] : []),
  ];
  const configure = (folder: string): string => `cmake -S . -B ${quote([folder])} ${flags.join(' \\\n  ')}`;
  return proposalsFor(
    project,
    await executablesOf(project, configure),
    ({ name }) =>
      `${configure(BUILD)}\necho '*' > ${BUILD}/.gitignore\ncmake --build ${BUILD} --parallel "$(nproc)" --target ${quote([name])}\n`,
  );
};

async function executablesOf(
  { folder, log }: Project,
  configure: (folder: string) => string,
): Promise<Executable[]> {
  const env = buildEnvironment(await prepareToolchain(log), []);
  log.step('Asking CMake for its targets');
  const targets = await withScratch(async (scratch) => {
    const api = path.join(scratch, '.cmake/api/v1');
    mkdirSync(path.join(api, 'query'), { recursive: true });
    writeFileSync(path.join(api, 'query/codemodel-v2'), '');
    const command = { text: configure(scratch), cwd: folder, timeoutNs: TIMEOUT_NS };
    const outcome = await runProcess({ ...command, argv: ['/bin/sh', '-c', command.text], env });
    if (!succeeded(outcome))
      throw failure(
        'CMake',
        command,
        outcome,
        'Its targets are left out. Fix what it reports, and run this again.',
      );
    return filesIn(path.join(api, 'reply'), '.json')
      .filter((file) => path.basename(file).startsWith('target-'))
      .map((file) => target.parse(JSON.parse(readText(file))));
  });
  // CMake gives an absolute path for an artifact outside the build folder, and a relative path otherwise.
  const placeOf = ({ artifacts: [first] }: z.output<typeof target>): string =>
    path.relative(folder, path.resolve(folder, BUILD, first?.path ?? ''));
  return targets
    .filter((each) => each.type === 'EXECUTABLE' && !path.isAbsolute(each.paths.source))
    .map((executable) => {
      const parts = new Set([executable]);
      for (const { dependencies } of parts)
        for (const other of targets)
          if (other.type !== 'EXECUTABLE' && dependencies.some(({ id }) => id === other.id)) parts.add(other);
      const shared = [...parts].filter(({ type }) => /^(SHARED|MODULE)_LIBRARY$/.test(type));
      return {
        name: executable.name,
        file: placeOf(executable),
        sources: unique([...parts].flatMap(({ sources }) => sources.map((source) => source.path))),
        // The wildcard includes the library's versioned names and symlinks, such as libfoo.so.1.
        sharedLibraries: shared.map((library) => `${placeOf(library)}*`),
      };
    });
}
