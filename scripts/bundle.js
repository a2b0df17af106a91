// Bundles the entry points and the page into dist/, or into the folder that the first argument names.
import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { buildSync } from 'esbuild';
import './decoder.js';

const destination = process.argv[2] ?? 'dist';

/** Returns a package's name and licence. A few packages only name their licence, and have no file for it. */
function licenceOf(folder) {
  const { name, license = 'It states no licence.' } = JSON.parse(
    readFileSync(path.join(folder, 'package.json'), 'utf8'),
  );
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  return `${name}\n${file ? readFileSync(path.join(folder, file), 'utf8') : `${license}\n`}`;
}

/** Writes one bundle, with the licences of the packages in it. */
function bundle(name, source, options) {
  const folder = path.join(destination, name);
  const { metafile } = buildSync({
    entryPoints: { index: source },
    outdir: folder,
    bundle: true,
    metafile: true,
    target: 'es2022',
    ...options,
  });
  const packages = Object.keys(metafile.inputs).flatMap(
    (file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? [],
  );
  writeFileSync(path.join(folder, 'licenses.txt'), [...new Set(packages)].sort().map(licenceOf).join('\n'));
}

rmSync(destination, { recursive: true, force: true });
for (const [name, source] of Object.entries({
  action: 'src/action/index.ts',
  transfer: 'src/github/transfer-process.ts',
  cli: 'src/cli/index.ts',
})) {
  bundle(name, source, {
    platform: 'node',
    minifySyntax: true,
    format: 'esm',
    // CommonJS packages load Node's own modules with require, which an ES module lacks.
    banner: { js: "const require = (await import('node:module')).createRequire(import.meta.url);" },
  });
  writeFileSync(path.join(destination, name, 'package.json'), '{\n  "type": "module"\n}\n');
}

bundle('page', 'src/page/index.tsx', {
  minify: true,
  banner: {
    js: '/* Includes Preact, uPlot and fastest-levenshtein (MIT), d3-flame-graph (Apache-2.0), and parts of D3 (ISC and BSD-3-Clause). */',
  },
});
