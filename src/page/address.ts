// All that the reader has chosen is in the address, so that a link shows the same view.
import { useEffect, useState } from 'preact/hooks';

type Key =
  | 'view'
  | 'reference'
  | 'target'
  | 'name'
  | 'kind'
  | 'where'
  | 'zoom'
  | 'axis'
  | 'value'
  | 'side'
  | 'id'
  | 'sort'
  | 'order'
  | 'search'
  | 'trend'
  | 'flame'
  | 'frame'
  | 'widths'
  | 'rows'
  | 'metric'
  | 'statistic'
  | 'commit'
  | 'beside'
  | 'theme';
export type Choices = Partial<Record<Key, string>>;

export interface Address {
  choices: Choices;
  /** Returns the address with these choices changed. An undefined or empty value removes its key. */
  linkTo: (changes: Choices) => string;
  go: (changes: Choices) => void;
  /** Changes the address as `go` does, but adds no entry for the Back button. */
  amend: (changes: Choices) => void;
}

function read(): Choices {
  return Object.fromEntries([...new URLSearchParams(location.hash.slice(1))].filter(([, value]) => value));
}

export function useAddress(): Address {
  const [choices, setChoices] = useState(read);
  useEffect(() => {
    const follow = (): void => setChoices(read());
    addEventListener('hashchange', follow);
    follow();
    return () => removeEventListener('hashchange', follow);
  }, []);
  const linkTo = (changes: Choices): string =>
    `#${new URLSearchParams(Object.entries({ ...read(), ...changes }).filter(([, value]) => value)).toString()}`;
  const move = (way: 'assign' | 'replace') => (changes: Choices) => {
    location[way](linkTo(changes));
    setChoices(read());
  };
  return { choices, linkTo, go: move('assign'), amend: move('replace') };
}
