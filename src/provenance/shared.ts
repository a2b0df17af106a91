// Detects that base and head run one installed copy of the project, which would pass any change.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { globSync } from 'tinyglobby';
import { z } from 'zod';
import { findFiles } from '../build/artifacts.js';
import { observeRun } from '../collect/observe.js';
import type { Survey } from '../collect/survey.js';
import { TailgateError, orElse } from '../common/errors.js';
import { isInside, isInstalled } from '../common/files.js';
import { groupBy, unique } from '../common/lists.js';
import { sourceFilesOf } from '../config/workspace.js';
import { programsIn } from '../layout/programs.js';
import type { Runner } from '../runner/runner.js';
import { isOnSameFileSystem } from '../system/twin-folder.js';
import { outputsOutside } from './builds.js';
import { hasSameBytes, isCode, isMachineCode, isWrittenSince, sizeOf, sourceOf } from './files.js';

/** A file as short as this may equal an unrelated one by chance, so the names of their folders must match too. */
const SHORT_BYTES = 64;

/** Throws if both sides run one file that holds the code of only one. `sinceMs` is when head's build began. */
export async function refuseSharedCode(
  runner: Runner,
  base: Survey,
  head: Survey,
  sinceMs: number,
): Promise<void> {
  const roots = [base, head].map(({ variant }) => variant.workspace.root);
  const inHead = new Set(head.observed.files.map(sourceOf));
  const isOwnedByNeither = (file: string): boolean =>
    roots.every((root) => !isInside(root, file) || isInstalled(path.relative(root, file)));
  const shared = unique(base.observed.files.map(sourceOf)).filter(
    (file) => inHead.has(file) && isOwnedByNeither(file) && !isInside(runner.toolchain.folder, file),
  );

  const outputs = outputsOutside(base.variant);
  const isBuilt = (file: string): boolean =>
    isMachineCode(file)
      ? isWrittenSince(file, sinceMs) || outputs.some((place) => isInside(place, file))
      : isCode(file) && isWrittenSince(file, head.observed.endedMs);
  // `mvn install` puts a project's own modules among its dependencies.
  const built = shared.find((file) => (!isInstalled(file) || file.includes('/.m2/')) && isBuilt(file));
  const { name } = head.variant;
  if (built !== undefined)
    throw new TailgateError(
      `Base and head of ${name} both build and run ${built}, so one program would be compared with itself.\n` +
        'Make the build write inside its own tree, and run the program from there.',
    );
  // Two targets of one tree are meant to share its code.
  if (base.variant.name !== name && Object.hasOwn(head.variant.workspace.config.builds, base.variant.name))
    return;
  const copy = (await findCopy(shared, head, roots)) ?? findCompiledModule(shared, roots);
  if (copy !== undefined)
    throw new TailgateError(
      `Base and head of ${name} both run ${copy}, which was installed from one of them, so one program would be compared with itself.\n` +
        'Install it in "build", inside each side\'s own tree, as with a virtual environment there. Then run it from there.',
    );
}

/**
 * Runs the side that was made ready first once more, and throws if it now uses the other's tree. The later side's build
 * or setup may have pointed an install that both share, such as a link or an editable package, at its own files.
 */
export async function refuseRedirection(
  runner: Runner,
  { variant, driver }: Survey,
  later: { survey: Survey; source: 'built' | 'cached' },
): Promise<void> {
  const { side, target, workspace } = later.survey.variant;
  const hasBuilt = later.source === 'built' && (target.build !== undefined || target.needs.length > 0);
  if (!hasBuilt && target.setup === undefined) return;
  const { observed, fault } = await observeRun(runner, variant, later.survey.programs, {
    driver,
    detail: false,
  });
  const file = observed.files.find((each) => isInside(workspace.root, each));
  if (file === undefined && fault) throw fault;
  if (file === undefined) return;
  throw new TailgateError(
    `Once ${variant.name} (${side}) was built, the other side ran its ${path.relative(workspace.root, sourceOf(file))}, so one program would be compared with itself.\n` +
      'Make "build" and "setup" install inside their own tree, as with a virtual environment there. Then run it from there.',
  );
}

/** Returns a shared file that is a copy of one side's version of a file in which the sides differ. */
async function findCopy(shared: string[], { variant }: Survey, roots: string[]): Promise<string | undefined> {
  const { workspace, target } = variant;
  const built = [
    ...programsIn([workspace.root]),
    ...target.artifacts.flatMap((each) => findFiles(workspace, target, each)),
  ];
  const builtNames = built
    .map((file) => path.relative(workspace.root, file))
    .filter((name) => !name.startsWith('../') && !isInstalled(name));
  const byBasename = groupBy([...(await sourceFilesOf(workspace)), ...builtNames], (name) =>
    path.basename(name),
  );
  const folderOf = (file: string): string => path.basename(path.dirname(file));
  return shared.find((file) =>
    byBasename.get(path.basename(file))?.some((name) => {
      const [inBase = '', inHead = ''] = roots.map((root) => path.join(root, name));
      const size = sizeOf(file) ?? 0;
      const isTelling = size > SHORT_BYTES || (size > 0 && folderOf(file) === folderOf(name));
      // A source file that only head has may be someone else's, which head has just taken a copy of.
      const isKnown = sizeOf(inBase) !== undefined || builtNames.includes(name);
      return isTelling && isKnown && hasSameBytes(file, inBase) !== hasSameBytes(file, inHead);
    }),
  );
}

const directUrl = z.object({ url: z.string() });

/** Returns a shared Python extension that was installed from either tree, going by the records of PEP 610. */
function findCompiledModule(shared: string[], roots: string[]): string | undefined {
  const modules = shared.filter((file) => /-packages\/.*\.so$/.test(file));
  const sites = unique(modules.map((file) => file.replace(/(-packages)\/.*/, '$1')));
  const installed = sites.flatMap((site) =>
    globSync('*.dist-info/direct_url.json', { cwd: site, absolute: true }).flatMap((record) =>
      orElse(() => {
        const origin = fileURLToPath(directUrl.parse(JSON.parse(readFileSync(record, 'utf8'))).url);
        if (!roots.some((root) => isInside(root, origin))) return [];
        const lines = readFileSync(path.join(path.dirname(record), 'RECORD'), 'utf8').split('\n');
        return lines.map((line) => path.join(site, line.split(',')[0] ?? ''));
      }, []),
    ),
  );
  return modules.find((file) => installed.includes(file));
}

/** Returns a caveat if head writes in its own tree, and the base's could not be put on the same file system. */
export function unlikeFileSystems(
  base: Survey,
  { variant: { name, workspace, target }, observed }: Survey,
): string[] {
  if (isOnSameFileSystem(base.variant.workspace.root, workspace.root)) return [];
  const results = target.output.flatMap((pattern) => findFiles(workspace, target, pattern));
  // A static program's files are not seen, so their times must tell.
  const written = observed.isPartial
    ? globSync('**', { cwd: workspace.root, absolute: true, followSymbolicLinks: false }).filter((file) =>
        isWrittenSince(file, observed.startedMs),
      )
    : observed.written;
  if (!written.some((file) => isInside(workspace.root, file) && !results.includes(file))) return [];
  return [
    `the sides of ${name} were on different file systems, whose speed may differ. Mount the folder above the repository, or set TMPDIR to a folder on its file system`,
  ];
}

/** Returns a caveat if head's run was seen whole, and used nothing of its tree. No change could then have shown. */
export function unprovenCode({ variant, observed }: Survey): string[] {
  if (observed.isPartial || observed.files.some((file) => isInside(variant.workspace.root, file))) return [];
  return [`${variant.name} used no file of the repository, so it may not have run this change's code`];
}
