// Puts the calls to an adapter into a harness that is an ES module, as Node loads it.
//
// SPDX-License-Identifier: Apache-2.0
const { pathToFileURL } = require('node:url');

const adapter = (/** @type {string} */ name) => JSON.stringify(pathToFileURL(`${__dirname}/${name}.cjs`));

/** @type {[RegExp, (source: string, url: string) => string][]} */
const EDITS = [
  [
    /\/tinybench\/dist\/index\.js$/,
    (source, url) =>
      `${source}\nimport * as tailgateHarness from ${JSON.stringify(url)};` +
      `import tailgateAdapt from ${adapter('tinybench')}; tailgateAdapt(tailgateHarness);`,
  ],
  [
    /\/mitata\/src\/main\.mjs$/,
    (source) =>
      source
        .replaceAll(
          'await measure(this.f, ',
          "await tailgate.measure(measure, typeof _name === 'string' ? _name : this._name, this.f, ",
        )
        .replace(/(const (?:noop\w*|_cpu) = await )measure\(/g, '$1tailgate.calibrate(measure, ') +
      `\nimport tailgate from ${adapter('mitata')};`,
  ],
  [
    /\/mitata\/src\/lib\.mjs$/,
    // The loop is compiled from text, so it can reach only what is global.
    (source) =>
      source.replaceAll(
        'if (_ >= ${opts.min_samples} &&',
        'if (globalThis.tailgateBeforeSample(t)) _ = 0; $&',
      ) +
      `\nimport tailgate from ${adapter('mitata')}; globalThis.tailgateBeforeSample = tailgate.beforeSample;`,
  ],
];

/**
 * Returns what Node has loaded from a URL, with the adapter in it if it is a harness.
 * @type {<T extends { format?: string | null, source?: unknown }>(url: string, loaded: T) => T}
 */
exports.adapted = (url, loaded) => {
  const [, edit] = EDITS.find(([pattern]) => pattern.test(url)) ?? [];
  if (!edit || loaded.format !== 'module') return loaded;
  return { ...loaded, source: edit(Buffer.from(/** @type {string} */ (loaded.source)).toString(), url) };
};

/**
 * The hook for `module.register`, which is all that Node has before version 22.15.
 * @type {import('node:module').LoadHook}
 */
exports.load = async (url, context, next) => exports.adapted(url, await next(url, context));
