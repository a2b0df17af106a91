// Bundles the entry points and the page into dist/, or into the folder that is named.
import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { buildSync } from 'esbuild';

const destination = process.argv[2] ?? 'dist';
rmSync(destination, { recursive: true, force: true });
const ENTRIES = {
  action: 'src/action/index.ts',
  transfer: 'src/github/transfer-process.ts',
  cli: 'src/cli/index.ts',
};
for (const [entry, source] of Object.entries(ENTRIES)) {
  const words = ['build', source, '--out', path.join(destination, entry), '--license', 'licenses.txt'];
  execFileSync('node_modules/.bin/ncc', [...words, '--transpile-only', '--no-cache', '--quiet'], {
    stdio: 'inherit',
  });
  // ncc takes some calls of path.resolve and path.join for files of ours, which it copies, and it rewrites the call.
  const rewritten = /.*__nccwpck_require__\.ab \+.*/.exec(
    readFileSync(path.join(destination, entry, 'index.js'), 'utf8'),
  );
  if (rewritten) throw new Error(`ncc has rewritten a path. Write it in another way:\n${rewritten[0]}`);
}

const { metafile } = buildSync({
  entryPoints: ['src/page/index.tsx'],
  outdir: path.join(destination, 'page'),
  bundle: true,
  minify: true,
  metafile: true,
  target: 'es2022',
  banner: {
    js: '/* Includes Preact, uPlot and fastest-levenshtein (MIT), d3-flame-graph (Apache-2.0), and parts of D3 (ISC and BSD-3-Clause). */',
  },
});
const packages = Object.keys(metafile.inputs).flatMap((file) => /^node_modules\/[^/]+/.exec(file) ?? []);
const licenceOf = (folder) => {
  const file = readdirSync(folder).find((name) => name.startsWith('LICENSE'));
  return `${path.basename(folder)}\n${readFileSync(path.join(folder, file), 'utf8')}`;
};
writeFileSync(
  path.join(destination, 'page/licenses.txt'),
  [...new Set(packages)].sort().map(licenceOf).join('\n'),
);
