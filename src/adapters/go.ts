// Compiles Go's adapter into the package testing, through an overlay. The installed files stay as they are.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { orElse } from '../common/errors.js';
import { isInside, writeAtomically } from '../common/files.js';
import { withGoFlag, type Environment } from '../system/environment.js';
import { runProcess, succeeded, type Outcome } from '../system/process.js';
import type { Addition, Site } from './site.js';

/** Returns the addition that applies the overlay. It adds nothing if this version of Go cannot compile the adapter. */
export async function goOverlay(
  adapters: string,
  { workspace, cwd, env }: Site,
  files: string[],
): Promise<Addition> {
  const none = (): Environment => ({});
  if (!files.some((file) => file.endsWith('_test.go'))) return none;
  // A module may ask for another version of Go than the installed one.
  const modules = files
    .filter((file) => path.basename(file) === 'go.mod')
    .map((file) => path.join(workspace.root, file, '..'));
  const module = modules.some((each) => isInside(each, cwd))
    ? cwd
    : (modules.find((each) => isInside(cwd, each)) ?? cwd);
  const go = (words: string, more: Environment = {}): Promise<Outcome> =>
    runProcess({
      argv: ['/bin/sh', '-c', `go ${words}`],
      cwd: existsSync(module) ? module : '/',
      env: { ...env, ...more },
      timeoutNs: 600e9,
      capture: true,
    });
  const [installed = '', moduleCache = '', flags = ''] = (
    await go('env GOROOT GOMODCACHE GOFLAGS')
  ).stdout.split('\n');
  const source = orElse(() => readFileSync(path.join(installed, 'src/testing/benchmark.go'), 'utf8'), '');
  if (!installed || !source || flags.includes('-overlay')) return none;

  const folder = path.join(
    adapters,
    'go',
    createHash('sha256')
      .update(installed + source)
      .digest('hex')
      .slice(0, 12),
  );
  // Go refuses an overlay on a toolchain that it has downloaded, unless that is reached by another path.
  const root = moduleCache && isInside(moduleCache, installed) ? path.join(folder, 'root') : installed;
  const add: Addition = (given, scratch = folder) => ({
    ...withGoFlag(`-overlay=${folder}/overlay.json`, given, scratch),
    ...(root !== installed && { GOROOT: root, PATH: `${installed}/bin:${given.PATH ?? ''}` }),
  });
  const proof = path.join(folder, 'compiles');
  if (existsSync(proof)) return add;
  mkdirSync(folder, { recursive: true });
  if (!existsSync(root)) symlinkSync(installed, root);
  writeOverlay(folder, path.join(root, 'src/testing'), source);
  if (!succeeded(await go('build testing', add({ ...process.env, ...env })))) return none;
  writeFileSync(proof, '');
  return add;
}

/**
 * Writes the overlay. If `source` lacks a function that the adapter replaces, the package will not compile. The adapter
 * is appended, since the vet of older versions cannot open a file that an overlay adds.
 */
function writeOverlay(folder: string, testing: string, source: string): void {
  const names = source.includes('func (b *B) Loop(') ? ['adapter.go', 'loop.go'] : ['adapter.go'];
  const adapter = names.map((name) => readFileSync(path.join(folder, '..', name), 'utf8')).join('');
  const imported = (text: string): string[] => text.match(/(?<=^\t)"[\w/]+"$/gm) ?? [];
  const lacking = imported(adapter).filter((name) => !imported(source).includes(name));
  const edited = source
    .replace(/^package testing$/m, ['$&', ...lacking.map((name) => `import ${name}`)].join('; '))
    .replace('func (b *B) doBench(', 'func (b *B) ownDoBench(')
    .replace('func (b *B) loopSlowPath(', 'func (b *B) ownLoopSlowPath(')
    .replace(/(func \(b \*B\) runN\([^]*?)runtime\.GC\(\)/, '$1tailgateCollect()');
  const file = path.join(folder, 'benchmark.go');
  writeAtomically(file, edited + adapter.replace(/^(package testing|import (\([^)]*\)|".*"))$/gm, ''));
  writeAtomically(
    path.join(folder, 'overlay.json'),
    JSON.stringify({ Replace: { [`${testing}/benchmark.go`]: file } }),
  );
}
