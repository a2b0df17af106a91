// Small instrumented projects to start from.
import path from 'node:path';
import { readText } from '../common/files.js';
import { installationFolder } from '../common/installation.js';
import type { Proposal } from './proposal.js';

export const TEMPLATES = ['c', 'cpp', 'rust'] as const;
export type Template = (typeof TEMPLATES)[number];

/** Returns a template's files and its target. `crate` tells Cargo where to find the tailgate crate. */
export function templateOf(
  template: Template,
  crate: { path: string } | { git: string; rev: string },
): { files: Record<string, string>; proposal: Proposal } {
  const source = { c: 'main.c', cpp: 'main.cpp', rust: 'src/main.rs' }[template];
  const files = { [source]: readText(path.join(installationFolder(), 'templates', template, source)) };
  const about = `Raise ITEMS in ${source} to see the gate fail.`;
  if (template !== 'rust') {
    const build = `${template === 'c' ? 'cc' : 'c++'} -O2 -g $TAILGATE_CFLAGS ${source} $TAILGATE_LIBS -o app`;
    return {
      files: { ...files, '.gitignore': '/app\n' },
      proposal: { name: 'app', about, keys: { build, run: './app', artifacts: ['app'] } },
    };
  }
  const where = Object.entries(crate).map(([key, value]) => `${key} = ${JSON.stringify(value)}`);
  const manifest = `[package]\nname = "app"\nversion = "0.1.0"\nedition = "2021"\n\n[dependencies]\ntailgate = { ${where.join(', ')} }\n\n[profile.release]\ndebug = "line-tables-only"\n`;
  const build =
    'RUSTFLAGS="$TAILGATE_RUSTFLAGS" cargo build --release --target-dir target --features tailgate/enabled';
  return {
    files: { ...files, 'Cargo.toml': manifest, '.gitignore': '/target\n' },
    proposal: {
      name: 'app',
      about,
      keys: { build, run: 'target/release/app', artifacts: ['target/release/app'] },
    },
  };
}
