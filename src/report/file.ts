import { TailgateError } from '../common/errors.js';
import { readText } from '../common/files.js';
import { parseObject, requireVersion, validate } from '../common/sealed.js';
import { withVerdict } from './report.js';
import { reportSchema, type Report } from './schema.js';

export function readReport(file: string): Report {
  return parseReport(readText(file), file);
}

/** Parses and validates a report. It may come from a fork, so its verdict is not trusted but computed again. */
export function parseReport(text: string, label: string): Report {
  const damaged = (reason: string): TailgateError =>
    new TailgateError(
      `${label} is damaged or is not a report: ${reason}. Make one with \`tailgate run --format json\`.`,
    );
  const content = parseObject(text, damaged);
  requireVersion(content.schemaVersion, 1, label, damaged);
  return withVerdict(validate(reportSchema, content, damaged));
}
