// The project is configured once, in a temporary folder, so that CMake's file API can list its executables.
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { z } from 'zod';
import { filesIn, readText } from '../../common/files.js';
import { unique } from '../../common/lists.js';
import { quote } from '../../system/process.js';
import { withScratch } from '../../system/scratch.js';
import { hasProbes, proposalsFor, type Executable } from '../executables.js';
import { OUT, buildScript, sourceText, type Detector, type Project, type Proposal } from '../proposal.js';
import { configureWithOptions, runTool } from '../tools.js';

const BUILD = `${OUT}/cmake`;
const CMAKE_FILE = /(CMakeLists\.txt|\.cmake)$/;
/** CMake's flags. Without the relative RPATH, a stored base executable would load head's shared libraries. */
const FLAGS = [
  '--no-warn-unused-cli -DCMAKE_BUILD_TYPE=Release -DCMAKE_BUILD_RPATH_USE_ORIGIN=ON',
  "-DCMAKE_C_FLAGS_RELEASE='-O3 -DNDEBUG -g' -DCMAKE_CXX_FLAGS_RELEASE='-O3 -DNDEBUG -g'",
];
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

export const cmake: Detector = { manifest: /^CMakeLists\.txt$/, detect };

function detect(project: Project): Promise<Proposal[]> {
  const text = project.files
    .filter((file) => CMAKE_FILE.test(file))
    .map((file) => sourceText(project, file))
    .join('\n');
  const flags = [
    ...FLAGS,
    ...(hasProbes(project) && !/tailgate::tailgate|TAILGATE_LIBS/.test(text) ? PROBE_FLAGS : []),
  ];
  const options = Array.from(
    text.matchAll(/^\s*(?:cmake_dependent_)?option\s*\(\s*(\w+)/gim),
    (match) => match[1] ?? '',
  );
  return configureWithOptions(project, options, async (chosen) => {
    const defined = Object.entries(chosen).map(([name, isOn]) => `-D${name}=${isOn ? 'ON' : 'OFF'}`);
    const configure = (folder: string): string =>
      `cmake -S . -B ${quote([folder])} ${[...flags, ...(defined.length > 0 ? [defined.join(' ')] : [])].join(' \\\n  ')}`;
    return proposalsFor(project, await executablesOf(project, configure), ({ name }) =>
      buildScript(configure(BUILD), `cmake --build ${BUILD} --parallel "$(nproc)" --target ${quote([name])}`),
    );
  });
}

async function executablesOf(project: Project, configure: (folder: string) => string): Promise<Executable[]> {
  const { folder } = project;
  const targets = await withScratch(async (scratch) => {
    const api = path.join(scratch, '.cmake/api/v1');
    mkdirSync(path.join(api, 'query'), { recursive: true });
    writeFileSync(path.join(api, 'query/codemodel-v2'), '');
    await runTool(project, 'CMake', configure(scratch));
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
