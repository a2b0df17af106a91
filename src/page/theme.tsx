import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Address } from './address.js';

const DARK = matchMedia('(prefers-color-scheme: dark)');

export function useTheme(chosen: string | undefined): string {
  const [prefersDark, setPrefersDark] = useState(DARK.matches);
  useEffect(() => DARK.addEventListener('change', () => setPrefersDark(DARK.matches)), []);
  const theme = chosen === 'light' || chosen === 'dark' ? chosen : prefersDark ? 'dark' : 'light';
  // The theme is set now and not in an effect, because the charts read their colours as they are made.
  document.documentElement.dataset.theme = theme;
  return theme;
}

export function ThemeButton({ theme, address }: { theme: string; address: Address }): JSX.Element {
  const other = theme === 'dark' ? 'light' : 'dark';
  return (
    <button type="button" onClick={() => address.amend({ theme: other })}>
      {other === 'dark' ? 'Dark' : 'Light'} theme
    </button>
  );
}
