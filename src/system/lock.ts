import { createHash } from 'node:crypto';
import { connect, createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '../common/errors.js';
import type { Log } from '../common/log.js';

/**
 * Waits until no other Tailgate on this host holds the lock, takes it, and returns a function that releases it. The
 * lock is an abstract Unix socket, so it has no file, and the kernel frees it when its holder dies.
 */
export async function takeLock(log: Log, name = process.env.TAILGATE_LOCK ?? ''): Promise<() => void> {
  // Node 20 pads the address to its full size and later versions do not. Padding it here makes them agree.
  const address = `\0tailgate-lock-${createHash('sha256').update(name).digest('hex')}`.padEnd(108, '-');
  for (let attempt = 0; ; attempt++) {
    const release = await tryLock(address);
    if (release) return release;
    if (attempt === 0) log.step('Waiting for another Tailgate on this machine to finish');
    await new Promise((resolve) => connect(address).on('error', resolve).on('close', resolve).resume());
    await sleep(10);
  }
}

function tryLock(address: string): Promise<(() => void) | undefined> {
  const waiters: Socket[] = [];
  const server = createServer((waiter) => waiters.push(waiter.on('error', () => undefined).unref()));
  const release = (): void => {
    server.close();
    waiters.forEach((waiter) => waiter.destroy());
  };
  return new Promise((resolve, reject) => {
    server.on('error', (error) => (codeOf(error) === 'EADDRINUSE' ? resolve(undefined) : reject(error)));
    server.listen(address, () => resolve(release)).unref();
  });
}
