// One run of a linker, as a build made it.
import { z } from 'zod';

export const linkSchema = z.object({
  /** Go has a linker of its own. The others take the options of GNU ld. */
  kind: z.enum(['elf', 'go']),
  program: z.string(),
  /** Its arguments, with response files expanded. */
  words: z.array(z.string()),
  cwd: z.string(),
  env: z.record(z.string(), z.string()),
  wallNs: z.number(),
  output: z.string(),
  /** The output's digest, by which it is known again wherever the build puts it. */
  digest: z.string(),
  /** From the path of each input that the build made to the path of Tailgate's copy. */
  inputs: z.record(z.string(), z.string()),
  /** Why it cannot be repeated with other padding. It ends a sentence that begins with the file's name. */
  obstacle: z.string().optional(),
});

export type Link = z.infer<typeof linkSchema>;
export type Invocation = Pick<Link, 'kind' | 'words' | 'cwd'>;

/** Other layouts cannot be had. The message is a clause that says why. */
export class LayoutError extends Error {}
