import { start, until } from './cli.js';
import { NATIVE, folderWith, sh } from './files.js';

/** Builds a program without Tailgate, as a user would before attaching to it. Returns its folder. */
export function compile(source, compiler = 'cc -O2') {
  const folder = folderWith({ 'app.c': source });
  sh(folder, `${compiler} -I'${NATIVE}/include' app.c '${NATIVE}/tailgate.c' -pthread -o app`);
  return folder;
}

/** Starts the `server` program built in `folder`, runs `work`, and expects the server to end cleanly. */
export async function withServer(folder, env, work) {
  const { child, seen, done } = start([`${folder}/app`], folder, env);
  const ask = async () => {
    const before = seen.stdout.length;
    child.stdin.write('?');
    await until(() => seen.stdout.length > before && seen.stdout.endsWith('\n'));
    const [state, served] = seen.stdout.slice(before).trim().split(' ');
    return { state, served: Number(served) };
  };
  try {
    await until(() => seen.stdout.includes('ready\n'));
    await work({ pid: String(child.pid), ask });
    child.stdin.end();
    expect(await done).toMatchObject({ status: 0, stderr: '' });
  } finally {
    child.kill('SIGKILL');
  }
}
