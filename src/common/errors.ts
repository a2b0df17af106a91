/** An error that the user can fix. Its message says what happened, where, and what to do. */
export class TailgateError extends Error {}

export function messageOf(error: unknown): string {
  return hasField(error, 'message') ? String(error.message) : String(error);
}

/** Returns the `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return hasField(error, 'code') && typeof error.code === 'string' ? error.code : undefined;
}

/** Returns the message to show the user for an error that reached an entry point. */
export function explain(error: unknown): string {
  if (error instanceof TailgateError || hasField(error, 'syscall')) return messageOf(error);
  return `${messageOf(error)}. This is a fault in Tailgate: please report it, with the output of a run with TAILGATE_DEBUG=1.`;
}

/** Returns the result of `read`, or `otherwise` if it throws. Use it for things that can vanish, such as /proc files. */
export function orElse<T>(read: () => T, otherwise: T): T {
  try {
    return read();
  } catch {
    return otherwise;
  }
}

function hasField<K extends string>(value: unknown, field: K): value is Record<K, unknown> {
  return typeof value === 'object' && value !== null && field in value;
}
