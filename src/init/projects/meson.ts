// The project is configured once, in a temporary folder, so that Meson can list its targets.
import path from 'node:path';
import { z } from 'zod';
import { readText } from '../../common/files.js';
import { quote } from '../../system/process.js';
import { withScratch } from '../../system/scratch.js';
import { hasProbes, proposalsFor, type Executable } from '../executables.js';
import { OUT, buildScript, sourceText, type Detector, type Project, type Proposal } from '../proposal.js';
import { configureWithOptions, runTool } from '../tools.js';

const BUILD = `${OUT}/meson`;
const PROBE_FLAGS = ['c', 'cpp'].map(
  (each) => `-D${each}_args="$TAILGATE_CFLAGS" -D${each}_link_args="$TAILGATE_LIBS"`,
);

const targets = z.array(
  z.object({
    name: z.string(),
    type: z.string(),
    filename: z.array(z.string()),
    subproject: z.string().nullish(),
    target_sources: z.array(z.object({ sources: z.array(z.string()).default([]) })).default([]),
  }),
);

export const meson: Detector = { manifest: /^meson\.build$/, detect };

async function detect(project: Project): Promise<Proposal[]> {
  if (project.files.includes('CMakeLists.txt')) return [];
  const declared = ['meson.options', 'meson_options.txt'].map((file) => sourceText(project, file)).join('\n');
  const types = new Map(
    Array.from(
      declared.matchAll(/option\s*\(\s*'([\w-]+)'[^]*?type\s*:\s*'(\w+)'/g),
      ([, name = '', type = '']) => [name, type],
    ),
  );
  const values: Record<string, string[] | undefined> = {
    boolean: ['false', 'true'],
    feature: ['disabled', 'enabled'],
  };
  const options = [...types].filter(([, type]) => values[type]).map(([name]) => name);
  return configureWithOptions(project, options, async (chosen) => {
    const flags = [
      '--buildtype release -Ddebug=true',
      ...Object.entries(chosen).map(
        ([name, isOn]) => `-D${name}=${values[types.get(name) ?? '']?.[Number(isOn)] ?? ''}`,
      ),
      ...(hasProbes(project) && !/tailgate/i.test(sourceText(project, 'meson.build')) ? PROBE_FLAGS : []),
    ].join(' ');
    return proposalsFor(project, await executablesOf(project, flags), ({ file }) =>
      buildScript(
        `meson setup $(test -f ${BUILD}/build.ninja && echo --reconfigure) ${flags} ${BUILD}`,
        `ninja -C ${BUILD} ${quote([path.relative(BUILD, file)])}`,
      ),
    );
  });
}

function executablesOf(project: Project, flags: string): Promise<Executable[]> {
  return withScratch(async (scratch) => {
    await runTool(project, 'Meson', `meson setup ${flags} ${quote([scratch])}`);
    const all = targets.parse(JSON.parse(readText(path.join(scratch, 'meson-info/intro-targets.json'))));
    const placeOf = ({ filename: [file = ''] }: (typeof all)[number]): string =>
      path.join(BUILD, path.relative(scratch, file));
    const sourcesOf = ({ target_sources: parts }: (typeof all)[number]): string[] =>
      parts.flatMap(({ sources }) => sources);
    // Meson does not say which libraries an executable links, so each is taken to link all of the project's.
    const libraries = all.filter(({ type, subproject }) => type.endsWith('library') && !subproject);
    const shared = libraries.filter(({ type }) => type === 'shared library');
    return all
      .filter(({ type, subproject }) => type === 'executable' && !subproject)
      .map((each) => ({
        name: each.name,
        file: placeOf(each),
        sources: [each, ...libraries].flatMap(sourcesOf),
        sharedLibraries: shared.map((library) => placeOf(library).replace(/\.so.*/, '.so*')),
      }));
  });
}
