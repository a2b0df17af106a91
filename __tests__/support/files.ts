import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url));
export const NATIVE = path.join(PROJECT, 'native');

const made = [];

/** Makes a temporary folder with these files in it, and returns its path. */
export function folderWith(files = {}) {
  const folder = realpathSync(mkdtempSync(path.join(tmpdir(), 'tg-test-folder-')));
  made.push(folder);
  write(folder, files);
  return folder;
}

export function removeFolders() {
  for (const folder of made.splice(0)) rmSync(folder, { recursive: true, force: true });
}

/** Writes files into a folder. A content of null removes the file. */
export function write(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(folder, name);
    mkdirSync(path.dirname(file), { recursive: true });
    if (content === null) rmSync(file);
    else writeFileSync(file, content);
  }
}

export function read(folder, name) {
  return readFileSync(path.join(folder, name), 'utf8');
}

export function lines(folder, name) {
  return read(folder, name).trimEnd().split('\n');
}

export function git(cwd, ...words) {
  const settings = [
    'user.name=Test',
    'user.email=test@example.com',
    'commit.gpgsign=false',
    'protocol.file.allow=always',
  ];
  const flags = settings.flatMap((setting) => ['-c', setting]);
  return execFileSync('git', [...flags, ...words], { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();
}

export function commit(repository, files = {}) {
  write(repository, files);
  git(repository, 'add', '--all');
  git(repository, 'commit', '--allow-empty', '--message', 'Change');
  return git(repository, 'rev-parse', 'HEAD');
}

/** Makes a repository with these files committed on main, and returns its path. */
export function repositoryWith(files) {
  const repository = folderWith();
  git(repository, 'init', '--initial-branch=main');
  commit(repository, files);
  return repository;
}

export function sh(cwd, command, env = {}) {
  return execFileSync('/bin/sh', ['-ec', command], {
    cwd,
    encoding: 'utf8',
    stdio: 'pipe',
    env: { ...process.env, ...env },
  });
}
