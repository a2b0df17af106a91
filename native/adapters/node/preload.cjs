// NODE_OPTIONS loads this into every Node process of a run. It gives each harness its adapter as the harness is loaded.
//
// SPDX-License-Identifier: Apache-2.0
const { existsSync, realpathSync } = require('node:fs');
/** @type {any} */
const Module = require('node:module');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { isMainThread, parentPort } = require('node:worker_threads');

const { load } = Module.prototype;
/** @param {string} file */
Module.prototype.load = function (file) {
  load.call(this, file);
  if (file.endsWith('/benchmark/benchmark.js')) require('./benchmark.cjs')(this.exports);
  if (file.endsWith('/tinybench/dist/index.cjs')) require('./tinybench.cjs')(this.exports);
};

/** Says whether this thread may import a harness. Hooks slow every import down, so other programs go without. */
function mayImportHarness() {
  const [, given = ''] = process.argv;
  const script = existsSync(given) ? realpathSync(given) : '';
  // vitest measures in its workers. The thread that runs hooks has no parent.
  if (/\/(vitest\.mjs|npm-cli\.js|npx-cli\.js)$/.test(script) || !(isMainThread || parentPort)) return false;
  return [process.cwd(), path.dirname(script)]
    .flatMap((folder) => Module._nodeModulePaths(folder))
    .some((folder) => ['tinybench', 'vitest', 'mitata'].some((name) => existsSync(`${folder}/${name}`)));
}

if (mayImportHarness()) {
  const { adapted } = require('./sources.cjs');
  /** @type {(url: string, context: object, next: Function) => unknown} */
  const hook = (url, context, next) => adapted(url, next(url, context));
  if (Module.registerHooks) Module.registerHooks({ load: hook });
  else Module.register?.(pathToFileURL(`${__dirname}/sources.cjs`));
}
