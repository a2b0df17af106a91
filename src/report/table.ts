import stringWidth from 'string-width';

/** The properties of the terminal or file that text is written to. */
export interface Screen {
  colour: boolean;
  width: number;
}

/** The `Screen` of a file, which has no colour and no limit on width. */
export const FILE: Screen = { colour: false, width: Infinity };

const GAP = '  ';
/** To fit a table, text columns are cut to FAIR_WIDTH, then spare columns are dropped, then text is cut to LEAST_WIDTH. */
const [FAIR_WIDTH, LEAST_WIDTH] = [28, 8];

function widthOf(text: string): number {
  // `stringWidth` is slow, and is needed only for wide characters and colour codes.
  return /^[ -~µ×·→↳▁-█]*$/.test(text) ? text.length : stringWidth(text);
}

export function clip(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  const characters = Array.from(text).slice(0, Math.max(0, width - 1));
  while (characters.length > 0 && widthOf(characters.join('')) >= width) characters.pop();
  return `${characters.join('')}…`;
}

export interface Fit {
  width: number;
  /** The columns that may be dropped if the table is too wide, in the order in which to drop them. */
  spare?: number[];
}

/** Returns the rows as lines of aligned columns, for a terminal. `isNumeric` says which columns are right-aligned. */
export function alignColumns(
  rows: string[][],
  isNumeric: (column: number) => boolean,
  fit: Fit = FILE,
): string[] {
  const widths = new Map<number, number>();
  for (const row of rows)
    row.forEach((cell, column) => widths.set(column, Math.max(widths.get(column) ?? 0, widthOf(cell))));
  const excess = (): number =>
    [...widths.values()].reduce((total, width) => total + width + GAP.length, -GAP.length) - fit.width;
  const narrowText = (least: number): void => {
    for (const [column, width] of [...widths].sort((a, b) => b[1] - a[1]))
      if (!isNumeric(column) && excess() > 0 && width > least)
        widths.set(column, Math.max(least, width - excess()));
  };
  narrowText(FAIR_WIDTH);
  for (const column of fit.spare ?? []) if (excess() > 0) widths.delete(column);
  narrowText(LEAST_WIDTH);

  const pad = (row: string[], column: number, width: number): string => {
    const cell = clip(row[column] ?? '', width);
    const space = ' '.repeat(width - widthOf(cell));
    return isNumeric(column) ? space + cell : cell + space;
  };
  return rows.map((row) =>
    clip(
      [...widths]
        .map(([column, width]) => pad(row, column, width))
        .join(GAP)
        .trimEnd(),
      fit.width,
    ),
  );
}
