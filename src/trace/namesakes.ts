// Tells apart things that have one name and different owners, as Rust's `Db::Read` and `Cache::Read` have.

/** What reports call something. It changes when a namesake is found. */
export interface Naming {
  /** The name as the program has it. */
  readonly given: string;
  /** The path of its type, or of its function's module with `#` and a line. It is empty for a plain name. */
  readonly owner: string;
  shown: string;
}

/** Splits the file of a site into its path, and the owner that may follow a tab. */
export function splitOwner(file: string): { file: string; owner: string } {
  const [path = '', owner = ''] = file.split('\t');
  return { file: path, owner };
}

/** Returns an owner without its line, which changes from commit to commit. */
export function pathOf(owner: string): string {
  return owner.split('#')[0] ?? '';
}

export class Namesakes {
  private readonly byName = new Map<string, Naming[]>();

  /** Only names of one `family`, such as those of scopes, can clash. */
  naming(family: string, given: string, owner: string): Naming {
    const key = `${family} ${given}`;
    const all = this.byName.get(key) ?? [];
    const known = all.find((each) => each.owner === owner);
    if (known) return known;
    const naming = { given, owner, shown: given };
    this.byName.set(key, all);
    if (all.push(naming) > 1) for (const each of all) each.shown = toldApart(each, all);
    return naming;
  }
}

/** Puts as little of the owner's path before a name as tells it from the others. Functions of one module are numbered. */
function toldApart({ given, owner }: Naming, all: Naming[]): string {
  if (owner === '') return given;
  const lineOf = (of: string): number => Number(of.split('#')[1]);
  const endOf = (of: string, length: number): string => pathOf(of).split('::').slice(-length).join('::');
  const owners = all.map((each) => each.owner);
  const elsewhere = owners.filter((other) => pathOf(other) !== pathOf(owner));
  let length = 1;
  while (elsewhere.some((other) => endOf(other, length) === endOf(owner, length))) length++;
  const earlier = owners.filter((other) => pathOf(other) === pathOf(owner) && lineOf(other) < lineOf(owner));
  return `${endOf(owner, length)}::${given}${earlier.length > 0 ? ` #${earlier.length + 1}` : ''}`;
}
