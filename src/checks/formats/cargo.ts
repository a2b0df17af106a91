// Reads the diagnostics of `cargo build`, `check` or `clippy`, run with --message-format=json.
import { z } from 'zod';
import type { Location } from '../../profile/profile.js';
import { withoutNumbers, type CheckFormat, type Found } from '../format.js';

interface Span {
  file_name: string;
  line_start: number;
  is_primary: boolean;
  expansion?: { span: Span } | null;
}

const span: z.ZodType<Span> = z.lazy(() =>
  z.object({
    file_name: z.string(),
    line_start: z.int().nonnegative(),
    is_primary: z.boolean(),
    expansion: z.object({ span }).nullish(),
  }),
);
const diagnostic = z.object({
  message: z.string(),
  code: z.object({ code: z.string() }).nullish(),
  level: z.string(),
  spans: z.array(span),
  rendered: z.string().nullish(),
});
const line = z.object({
  reason: z.string(),
  success: z.boolean().optional(),
  message: diagnostic.optional(),
});
/** Matches a line of Cargo's JSON. Cargo puts "reason" first, but a filter such as jq may have moved it. */
const MESSAGE = /^\{("reason"|.*"reason": ?"(compiler-message|build-finished)")/;

export const cargo: CheckFormat = {
  level: 'warning',
  followsLines: true,
  read(inputs) {
    const diagnostics = inputs.flatMap((input) => {
      const lines = input.lines.flatMap((text, at) => (MESSAGE.test(text) ? [input.jsonLine(at, line)] : []));
      if (!lines.some(({ reason }) => reason === 'build-finished'))
        throw input.fault(
          undefined,
          'it does not say that the build finished. Give cargo --message-format=json',
        );
      const own = lines.flatMap(({ message }) => message ?? []);
      // A build can fail with no compiler error, for example when a build script panics.
      if (
        lines.some(({ success }) => success === false) &&
        !own.some(({ level }) => level.startsWith('error'))
      )
        throw input.fault(undefined, 'the build failed, and no compiler error says why');
      return own;
    });
    // Cargo reports a diagnostic twice if its file is compiled into both a library and that library's tests.
    const distinct = new Map(
      diagnostics.map((each) => [
        JSON.stringify([each.message, each.spans, each.rendered?.match(/--> .*/)]),
        each,
      ]),
    );
    return { findings: [...distinct.values()].filter(isAboutCode).map(findingOf) };
  },
};

function isAboutCode({ message, level, spans }: z.output<typeof diagnostic>): boolean {
  return (
    spans.length > 0 || (level !== 'failure-note' && !/^aborting due to|^\d+ warnings? emitted/.test(message))
  );
}

function findingOf({ message, code, level, spans, rendered }: z.output<typeof diagnostic>): Found {
  // The call site of a macro matters more than the code inside it, so it comes first.
  const placesOf = (each: Span): Location[] => [
    ...(each.expansion ? placesOf(each.expansion.span) : []),
    { file: each.file_name, line: each.line_start },
  ];
  return {
    key: `${code?.code ?? ''} ${withoutNumbers(message)}`,
    rule: code?.code ?? level,
    severity: level.startsWith('error') ? 'error' : level === 'warning' ? 'warning' : 'note',
    message,
    places: spans.filter(({ is_primary }) => is_primary).flatMap(placesOf),
    evidence: rendered ?? undefined,
  };
}
