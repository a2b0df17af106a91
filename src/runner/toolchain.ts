import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import path from 'node:path';
import { TailgateError, codeOf, messageOf } from '../common/errors.js';
import { installationFolder, version } from '../common/installation.js';
import type { Log } from '../common/log.js';
import type { Environment } from '../system/environment.js';
import { failure, runProcess, succeeded } from '../system/process.js';
import { makeScratch } from '../system/scratch.js';

const TIMEOUT_NS = 300e9;
const NO_PATCH_FLAG = '-DTAILGATE_NO_PATCH';
const ALIGN_FLAG = '-falign-functions=64';
export const NATIVE_COMPILERS = ['cc', 'gcc', 'clang', 'c++ -x c', 'g++ -x c', 'clang++ -x c'];

export interface Toolchain {
  /** Identifies the compilers and the runtime. A stored executable is reused only if the identity is the same. */
  identity: string;
  /** A copy of `native`, with the compiled runtime and launcher in it. */
  folder: string;
  launcher: string;
}

/** Compiles the runtime with this machine's compiler, or finds it compiled. */
export async function prepareToolchain(log: Log): Promise<Toolchain> {
  const chosen = process.env.CC ? [process.env.CC] : [];
  // $CC builds what goes into the user's program. It may be a cross compiler, so it is not used for the launcher.
  const compiler = await findCompiler(chosen.length > 0 ? chosen : NATIVE_COMPILERS);
  if (!compiler) {
    throw new TailgateError(
      `There is no C compiler: tried ${(chosen.length > 0 ? chosen : NATIVE_COMPILERS.slice(0, 3)).join(', ')}. ` +
        'Tailgate compiles its runtime on this machine. Install gcc or clang, or set CC.',
    );
  }
  const cxx = await findCompiler([process.env.CXX ?? 'c++']);
  const sources = readSources(path.join(installationFolder(), 'native'));
  const runtime = digest([...sources].flat());
  const identity = [compiler.version, cxx?.version, `runtime ${runtime}`].filter(Boolean).join('; ');

  const folder = path.join(
    cacheFolder(),
    `runtime-${digest([identity, compiler.command, process.arch, version()])}`,
  );
  if (!existsSync(folder)) {
    log.step('Compiling the probe runtime');
    const host = chosen.length > 0 ? ((await findCompiler(NATIVE_COMPILERS)) ?? compiler) : compiler;
    const packages = packageFiles(String(sources.get('tailgate.pc.in')));
    await compileInto(folder, new Map([...sources, ...packages]), [
      `${compiler.command} -std=gnu11 -O2 -fPIC -c tailgate.c -o tailgate.o`,
      'ar rcs libtailgate.a tailgate.o',
      `${host.command} -std=gnu11 -O2 launcher.c -o launcher`,
      `${host.command} -std=gnu11 -O2 links/recorder.c -o links/recorder`,
      `${host.command} -std=gnu11 -O2 turns/conductor.c -o turns/conductor`,
      `${host.command} -std=gnu11 -O2 explain/sampler.c -o explain/sampler`,
      `${host.command} -std=gnu11 -O2 explain/tracer.c -o explain/tracer -pthread`,
      `echo '#include <sys/syscall.h>' | ${host.command} -dM -E - > explain/syscall-numbers.h`,
      'chmod +x adapters/rust/wrapper.sh',
      // A static-only compiler cannot build these libraries. Tailgate then works without recording links, correcting
      // clocks, counting allocations, listing what a run opens, or the adapters for Google Benchmark and JavaScript.
      `(${host.command} -std=gnu11 -O2 -fPIC -shared adapters/preload.c -o adapters/preload.so -ldl || true)`,
      `(${host.command} -std=gnu11 -O2 -fPIC -shared adapters/node/reply.c -o adapters/node/reply.node || true)`,
      `(${host.command} -std=gnu11 -O2 -fPIC -fno-builtin -shared opens.c -o opens.so -ldl || true)`,
      `(${host.command} -std=gnu11 -O2 -fPIC -shared explain/allocations.c -o explain/allocations.so -ldl || true)`,
      `(${host.command} -std=gnu11 -O2 -fPIC -shared turns/clock.c -o turns/clock.so -ldl || true)`,
      `(${host.command} -std=gnu11 -O2 -fPIC -shared -nostdlib -fno-stack-protector links/hook.c -o links/hook.so || true)`,
    ]);
  }
  return { identity, folder, launcher: path.join(folder, 'launcher') };
}

/**
 * Returns the compiler flags that change a build's code. Aligning functions removes much of the effect that layout has
 * on a median.
 */
export function codeFlags(align: boolean, canPatch: boolean): string[] {
  return [...(align ? [ALIGN_FLAG] : []), ...(canPatch ? [] : [NO_PATCH_FLAG])];
}

/** Returns the environment variables that Tailgate gives the user's commands. */
export function buildEnvironment({ folder }: Toolchain, flags: string[]): Environment {
  const searchPath = (name: string, first: string): string =>
    [first, process.env[name]].filter(Boolean).join(':');
  return {
    TAILGATE_CFLAGS: [`-I${folder}/include`, ...flags].join(' '),
    TAILGATE_LIBS: `${folder}/libtailgate.a -pthread`,
    TAILGATE_RUSTFLAGS: flags.includes(ALIGN_FLAG) ? '-Cllvm-args=-align-all-functions=6' : '',
    TAILGATE_DIR: folder,
    // These paths make find_package and pkg-config find this runtime, and not another installed version.
    CMAKE_PREFIX_PATH: searchPath('CMAKE_PREFIX_PATH', folder),
    PKG_CONFIG_PATH: searchPath('PKG_CONFIG_PATH', path.join(folder, packageFolder(flags))),
  };
}

function packageFolder(flags: string[]): string {
  return `pkgconfig${flags.join('')}`;
}

/** Returns a pkg-config file for the compiled runtime for each set of flags, from the template that CMake installs. */
function packageFiles(template: string): [string, Buffer][] {
  return [[], [ALIGN_FLAG], [NO_PATCH_FLAG], [ALIGN_FLAG, NO_PATCH_FLAG]].map((flags) => {
    const values: Record<string, string> = {
      pc_include: '../include',
      pc_flags: flags.join(' '),
      PROJECT_VERSION: version(),
    };
    const text = template.replace(/@(\w+)@/g, (_all, key: string) => values[key] ?? '');
    return [`${packageFolder(flags)}/tailgate.pc`, Buffer.from(text)];
  });
}

export async function findCompiler(
  commands: string[],
  cwd = '/',
): Promise<{ command: string; version: string } | undefined> {
  for (const command of commands) {
    const argv = ['/bin/sh', '-c', `${command} --version`];
    const outcome = await runProcess({
      argv,
      cwd,
      timeoutNs: TIMEOUT_NS,
      capture: true,
      env: { LC_ALL: 'C' },
    });
    if (succeeded(outcome)) return { command, version: outcome.stdout.split('\n')[0] ?? '' };
  }
  return undefined;
}

/** Reads every file under a folder, except Cargo's output and the Rust crate's symlinks to the runtime. */
function readSources(folder: string, within = ''): Map<string, Buffer> {
  const entries = readdirSync(path.join(folder, within), { withFileTypes: true }).sort((a, b) =>
    a.name < b.name ? -1 : 1,
  );
  return new Map(
    entries.flatMap((entry): [string, Buffer][] => {
      const name = path.join(within, entry.name);
      if (name === 'rust/runtime' || entry.name === 'target') return [];
      return entry.isDirectory()
        ? [...readSources(folder, name)]
        : [[name, readFileSync(path.join(folder, name))]];
    }),
  );
}

function digest(parts: (string | Buffer)[]): string {
  return parts
    .reduce((hash, part) => hash.update(part).update('\0'), createHash('sha256'))
    .digest('hex')
    .slice(0, 12);
}

/**
 * Returns a folder for the compiled runtime. The folder must persist, because build tools remember the paths in the
 * flags. Its path must have no spaces, because the flags are used unquoted.
 */
function cacheFolder(): string {
  const uid = process.getuid?.() ?? 0;
  const candidates = [
    path.join(process.env.XDG_CACHE_HOME || path.join(homedir(), '.cache'), 'tailgate'),
    path.join(tmpdir(), `tailgate-cache-${uid}`),
    `/tmp/tailgate-cache-${uid}`,
  ];
  const usable = candidates.find((folder) => {
    try {
      if (!/^\/[\w./+@-]*$/.test(folder)) return false;
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      const { uid: owner, mode } = statSync(folder);
      return owner === uid && (mode & 0o222) === 0o200;
    } catch {
      return false;
    }
  });
  if (usable) return usable;
  throw new TailgateError(
    'There is nowhere to keep the compiled runtime. Set XDG_CACHE_HOME to a folder of your own.',
  );
}

async function compileInto(folder: string, sources: Map<string, Buffer>, commands: string[]): Promise<void> {
  const scratch = makeScratch(path.dirname(folder), 'building-');
  try {
    for (const [name, bytes] of sources) {
      mkdirSync(path.dirname(path.join(scratch.folder, name)), { recursive: true });
      writeFileSync(path.join(scratch.folder, name), bytes);
    }
    const command = { text: commands.join(' && '), cwd: scratch.folder, timeoutNs: TIMEOUT_NS };
    const outcome = await runProcess({ ...command, argv: ['/bin/sh', '-c', command.text] });
    if (!succeeded(outcome)) {
      throw failure(
        'The C compiler',
        command,
        outcome,
        'Tailgate needs gcc or clang, with binutils and the C headers.',
      );
    }
    renameSync(scratch.folder, folder);
  } catch (error) {
    // Another Tailgate may have compiled the same runtime first.
    if (existsSync(folder)) return;
    if (codeOf(error) === undefined) throw error;
    throw new TailgateError(
      `Cannot keep the compiled runtime in ${path.dirname(folder)}: ${messageOf(error)}. Make room, or set XDG_CACHE_HOME.`,
    );
  } finally {
    scratch.remove();
  }
}
