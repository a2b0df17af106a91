import path from 'node:path';
import { loadConfig } from '../../src/config/load.js';
import { folderWith } from './files.js';

/** Writes the files to a temporary folder, and loads the first one as the config. */
export function loadFiles(files, request = {}) {
  const folder = folderWith(files);
  return loadConfig(path.join(folder, Object.keys(files)[0]), {
    root: folder,
    cwd: folder,
    env: 'local',
    ...request,
  });
}
