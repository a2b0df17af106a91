import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { TailgateError } from './errors.js';

/** Returns the folder that holds `native` and `dist`, whether this code runs from a bundle or from its source. */
export function installationFolder(): string {
  for (
    let folder = path.dirname(fileURLToPath(import.meta.url));
    folder !== '/';
    folder = path.dirname(folder)
  ) {
    if (existsSync(path.join(folder, 'native', 'tailgate.c'))) return folder;
  }
  throw new TailgateError('This installation of Tailgate has lost its folder "native". Install it again.');
}

export function version(): string {
  const manifest = readFileSync(path.join(installationFolder(), 'package.json'), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}
