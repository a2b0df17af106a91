export const STEPS = 100;

export function work(count) {
  let x = 0;
  for (let i = 0; i < 20 * count; i++) x = (Math.imul(x, x) + i) | 0;
  return (globalThis.sink = x);
}
