import { createHash } from 'node:crypto';
import { createReadStream, lstatSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import * as tar from 'tar';
import { TailgateError } from '../common/errors.js';
import { isInside } from '../common/files.js';
import { secretForms } from '../system/secrets.js';

/** Says whether a file, or any file under a folder, contains a secret. */
export async function holdsSecret(file: string): Promise<boolean> {
  const forms = secretForms().map((form) => Buffer.from(form));
  if (forms.length === 0) return false;
  const stats = lstatSync(file);
  for (const name of stats.isDirectory() ? readdirSync(file) : [])
    if (await holdsSecret(path.join(file, name))) return true;
  if (!stats.isFile()) return false;
  const overlap = Math.max(...forms.map(({ length }) => length));
  let window = Buffer.alloc(0);
  for await (const chunk of createReadStream(file)) {
    window = Buffer.concat([window.subarray(-overlap), chunk as Buffer]);
    if (forms.some((form) => window.includes(form))) return true;
  }
  return false;
}

/**
 * Packs `files` from the tree `root`, and the folder `extra` as if it were directly in `root`.
 * Returns the archive's checksum.
 */
export async function packArtifacts(
  root: string,
  files: string[],
  archive: string,
  extra?: string,
): Promise<string> {
  const onWriteEntry = (entry: tar.WriteEntry): void => {
    if (extra !== undefined && isInside(extra, entry.absolute))
      entry.path = path.relative(path.dirname(extra), entry.absolute);
  };
  // To tar, a name that starts with @ is another archive to copy from.
  const names = [...files, ...(extra === undefined ? [] : [path.relative(root, extra)])].map(
    (file) => `./${file}`,
  );
  await tar.create({ cwd: root, file: archive, gzip: { level: 1 }, strict: true, onWriteEntry }, names);
  return checksumOf(archive);
}

export async function unpackArtifacts(archive: string, checksum: string, root: string): Promise<void> {
  if ((await checksumOf(archive)) !== checksum) throw new TailgateError('its checksum does not match');
  // Strict mode makes an entry that would land outside the folder an error, where tar would otherwise skip it.
  await tar.extract({ cwd: root, file: archive, strict: true, preserveOwner: false });
}

async function checksumOf(file: string): Promise<string> {
  const hash = createHash('sha256');
  await pipeline(createReadStream(file), hash);
  return hash.digest('hex');
}
