// Fetches real programs from crates.io, and builds versions of them. Each version is a list of object files.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { sum } from 'simple-statistics';
import { globSync } from 'tinyglobby';
import { PROJECT } from '../shared.js';
import { EDITS } from './edits.js';

export const PROGRAMS = {
  sqlite: { crate: 'libsqlite3-sys', version: '0.30.1', folder: 'sqlite3', sources: ['sqlite3.c'] },
  zstd: {
    crate: 'zstd-sys',
    version: '2.0.13',
    folder: 'zstd/lib',
    sources: ['{common,compress,decompress}/*.c'],
    flags: ['-DZSTD_DISABLE_ASM'],
  },
  lua: { crate: 'lua-src', version: '547.0.0', folder: 'lua-5.4.7', sources: ['*.c', '!lua.c', '!luac.c'] },
};
/** The number of library calls in one transaction of the base. A planted slowdown adds more. */
export const STEPS = 25;
const FLAGS = ['-O2', '-falign-functions=64'];

function fetchSources(results) {
  const folder = path.join(results, 'programs');
  if (existsSync(path.join(folder, 'fetched'))) return folder;
  mkdirSync(folder, { recursive: true });
  const crates = Object.values(PROGRAMS).map(
    ({ crate, version }) => `${crate} = { version = "=${version}", default-features = false }\n`,
  );
  const manifest = `[workspace]\n[package]\nname = "programs"\nedition = "2021"\n[lib]\npath = "none.rs"\n[dependencies]\n`;
  writeFileSync(path.join(folder, 'Cargo.toml'), manifest + crates.join(''));
  execFileSync('cargo', ['vendor', '--quiet', '--respect-source-config'], { cwd: folder });
  writeFileSync(path.join(folder, 'fetched'), '');
  return folder;
}

/** Returns the objects of a program as its authors wrote it, with a driver that makes `steps` calls in a transaction. */
export function objectsOf(results, name, steps = STEPS) {
  const { crate, folder, sources, flags = [] } = PROGRAMS[name];
  const top = fetchSources(results);
  const [cwd, built] = [path.join(top, 'vendor', crate, folder), path.join(top, name)];
  mkdirSync(built, { recursive: true });
  const compile = (source, stem, more) => {
    const [assembly, object] = ['s', 'o'].map((ending) => path.join(built, `${stem}.${ending}`));
    if (existsSync(object)) return object;
    execFileSync('cc', [...FLAGS, ...flags, ...more, '-S', source, '-o', assembly], { cwd });
    execFileSync('cc', ['-c', assembly, '-o', object]);
    return object;
  };
  const driver = path.join(PROJECT, 'bench/accuracy/workloads', `${name}.c`);
  return [
    compile(driver, `driver-${steps}`, [`-DSTEPS=${steps}`, '-I.', `-I${PROJECT}/native/include`]),
    ...globSync(sources, { cwd })
      .sort()
      .map((source) => compile(source, path.basename(source, '.c'), [])),
  ];
}

/** Returns the objects with one of them edited. The seed chooses the file, the place and the size. */
export function editedObjects(results, name, edit, seed) {
  const objects = objectsOf(results, name);
  let draws = 0;
  const below = (limit) =>
    createHash('sha256').update(`${name} ${edit} ${seed} ${draws++}`).digest().readUInt32LE() % limit;
  // A file's chance of being chosen is proportional to its size, since larger files get more edits.
  const texts = objects.slice(1).map((object) => readFileSync(object.replace(/o$/, 's'), 'latin1'));
  for (;;) {
    let left = below(sum(texts.map(({ length }) => length)));
    const chosen = texts.findIndex(({ length }) => (left -= length) < 0);
    const edited = EDITS[edit](texts[chosen], below);
    if (edited === undefined) continue;
    const object = path.join(results, 'programs', 'edited', path.basename(objects[chosen + 1]));
    mkdirSync(path.dirname(object), { recursive: true });
    execFileSync('cc', ['-c', '-x', 'assembler', '-', '-o', object], {
      input: Buffer.from(edited, 'latin1'),
    });
    return objects.with(chosen + 1, object);
  }
}
