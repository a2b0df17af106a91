// Unpacks the Tailgate action, and starts it. `tailgate init` wrote this folder.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { brotliDecompressSync } from 'node:zlib';

// The runner empties RUNNER_TEMP after each job.
const folder = mkdtempSync(path.join(process.env.RUNNER_TEMP ?? tmpdir(), 'tailgate-action-'));
const archive = readFileSync(new URL('action.tar.br', import.meta.url));
execFileSync('tar', ['-x', '-f', '-', '-C', folder], { input: brotliDecompressSync(archive) });
await import(pathToFileURL(path.join(folder, 'dist/action/index.js')).href);
