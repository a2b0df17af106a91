export function renderJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

/** Renders a report as JSON. The details come last and on one line, because they are long and only programs read them. */
export function renderReportJson({ details, ...rest }: { details: unknown }): string {
  return `${JSON.stringify(rest, null, 2).slice(0, -2)},\n  "details": ${JSON.stringify(details)}\n}\n`;
}
