// Shortens the names in a table by the start that they all share, which then heads their column.

/** A shorter start is not worth the reader's effort to put back. */
const SHORTEST_SHARED = 8;

export interface SharedPart {
  /** The column's heading, which has "…" where the names go. It is absent if they share too little. */
  label?: string;
  shorten: (name: string) => string;
}

export function sharedPartOf(names: string[]): SharedPart {
  const [first = ''] = names;
  let common = first;
  for (const name of names) while (!name.startsWith(common)) common = common.slice(0, -1);
  // The shared part ends with a separator, and leaves something of every name.
  const [start = ''] = /^.*[/:._ ](?=.)/s.exec(names.includes(common) ? common : `${common}…`) ?? [];
  if (start.length < SHORTEST_SHARED || names.every((name) => name === first))
    return { shorten: (name) => name };
  return { label: `${start}…`, shorten: (name) => name.slice(start.length) };
}
