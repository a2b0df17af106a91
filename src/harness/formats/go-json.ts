// The events of `go test -json`, which carry its text in pieces.
import { z } from 'zod';
import type { HarnessFormat } from '../row.js';
import { go } from './go.js';

const event = z.object({ Package: z.string().default(''), Output: z.string().default('') });

export const goJson: HarnessFormat = {
  detect: ({ text }) => /^\{.{0,300}"Action"\s*:\s*"/m.test(text),
  resultLine: go.resultLine,
  read(input) {
    /** What each package has written of a line that it has not ended. */
    const unended = new Map<string, string>();
    // Each line of the text takes the place of the event that ends it, so that a message can give its number.
    const lines = input.lines.flatMap((text, line) => {
      if (!text.startsWith('{')) return text;
      const { Package: name, Output: output } = input.jsonLine(line, event);
      const parts = ((unended.get(name) ?? '') + output).split('\n');
      unended.set(name, parts.pop() ?? '');
      return parts.length > 0 ? parts : '';
    });
    input.lines = [...lines, ...[...unended.values()].filter(Boolean)];
    return go.read(input);
  },
};
