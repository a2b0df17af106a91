// Masks the secrets that a config names. They are global to the process, so that no log or child process is overlooked.
export const SHORTEST_SECRET = 4;
const MASK = '***';

const names = new Set<string>();
/** Every written form of every secret. The longest come first, so that a secret is masked before any that it contains. */
let forms: string[] = [];

export function hide(name: string, values: (string | undefined)[]): void {
  names.add(name);
  const written = values.flatMap((value = '') => [
    // Output is masked a line at a time, so each line of a secret is a form of its own.
    ...value.split(/\r\n?|\n/).map((line) => line.trim()),
    ...(value.length < SHORTEST_SECRET
      ? []
      : [
          value,
          JSON.stringify(value).slice(1, -1),
          encodeURIComponent(value.toWellFormed()),
          Buffer.from(value).toString('base64').replace(/=+$/, ''),
        ]),
  ]);
  forms = [...new Set([...forms, ...written.filter((form) => form.length >= SHORTEST_SECRET)])].sort(
    (a, b) => b.length - a.length,
  );
}

export function isSecretName(name: string): boolean {
  return names.has(name);
}

/** Returns every form in which a secret may be written, longest first. */
export function secretForms(): readonly string[] {
  return forms;
}

export function mask(text: string): string {
  return forms.reduce((masked, form) => masked.replaceAll(form, MASK), text);
}

/**
 * The fields that `maskWithin` masks. They hold text that a program chose. Other fields are left alone, so that a
 * secret such as "benchmark" cannot damage a file format.
 */
const WORDS = new Set([
  'name',
  'segment',
  'until',
  'route',
  'group',
  'file',
  'description',
  'run',
  'build',
  'message',
  'evidence',
  'rule',
]);

export function maskWithin<T>(value: T, isWords = false): T {
  if (forms.length === 0) return value;
  if (typeof value === 'string') return (isWords ? mask(value) : value) as T;
  if (Array.isArray(value)) return value.map((each: unknown) => maskWithin(each, isWords)) as T;
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, each]) => [key, maskWithin(each as unknown, WORDS.has(key))]),
  ) as T;
}
