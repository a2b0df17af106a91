import type { Location } from '../profile/profile.js';
import type { Naming } from './namesakes.js';

/** One probe in the code of one process. */
export interface Site {
  kind: number;
  naming: Naming;
  location: Location;
  /** The format of each value of a data probe: its size in bytes, and whether it is signed or floating-point. */
  valueFormats: number[];
}

const [SIZE, SIGNED, REAL] = [31, 32, 64];

/** Returns a data probe's values as the user would write them, separated by commas. `bits` holds the 16 raw bytes. */
export function formatData(bits: Uint32Array, formats: number[]): string {
  const view = new DataView(bits.buffer, bits.byteOffset, 16);
  let rest = (view.getBigUint64(8, true) << 64n) | view.getBigUint64(0, true);
  const values = formats.map((format) => {
    const width = 8 * (format & SIZE);
    const own = BigInt.asUintN(width, rest);
    rest >>= BigInt(width);
    if (format & REAL) return formatReal(own, width);
    return String(format & SIGNED ? BigInt.asIntN(width, own) : own);
  });
  return values.join(', ');
}

function formatReal(bits: bigint, width: number): string {
  const { buffer } = BigUint64Array.of(bits);
  if (width === 32) return String(Number(new Float32Array(buffer)[0]?.toPrecision(7)));
  return width === 64 ? String(new Float64Array(buffer)[0]) : `0x${bits.toString(16)}`;
}
