import { close, openList, putNumber } from './host';

export function put<T extends number>(key: string, value: T): void {
  putNumber(key, f64(value));
}

export function putAll<T extends number>(key: string, values: T[]): void {
  openList(key);
  for (let i = 0; i < values.length; i++) put<T>('', values[i]);
  close();
}
