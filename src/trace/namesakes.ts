// Tells apart things that have the same name but different owners, such as Rust's `Db::Read` and `Cache::Read`.

/** The name of a probe, transaction or scope. Reports use `shown`, which gains a prefix if another owner has the name. */
export interface Naming {
  /** The name as the program has it. */
  readonly given: string;
  /** The path of the owning type, or of the owning function's module plus `#` and a line. A plain name has none. */
  readonly owner: string;
  shown: string;
}

/** Splits a site's `file` field into the path and the owner, which may follow the path after a tab. */
export function splitOwner(file: string): { file: string; owner: string } {
  const [path = '', owner = ''] = file.split('\t');
  return { file: path, owner };
}

/** Returns an owner without its line number, which changes from commit to commit. */
export function pathOf(owner: string): string {
  return owner.split('#')[0] ?? '';
}

export class Namesakes {
  private readonly byName = new Map<string, Naming[]>();

  /** Returns the naming for a name and its owner. Names clash only within one `family`, such as that of scopes. */
  naming(family: string, given: string, owner: string): Naming {
    const key = `${family} ${given}`;
    const all = this.byName.get(key) ?? [];
    const known = all.find((each) => each.owner === owner);
    if (known) return known;
    const naming = { given, owner, shown: given };
    this.byName.set(key, all);
    if (all.push(naming) > 1) for (const each of all) each.shown = qualifiedName(each, all);
    return naming;
  }
}

/** Prefixes a name with just enough of its owner's path to make it unique. Clashes within one module are numbered. */
function qualifiedName({ given, owner }: Naming, all: Naming[]): string {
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
