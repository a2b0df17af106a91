// The record of one run of a linker during a build.
import { z } from 'zod';

export const linkSchema = z.object({
  /** The kind of linker. Go has its own, and all the others take the options of GNU ld. */
  kind: z.enum(['elf', 'go']),
  program: z.string(),
  /** The linker's arguments, with response files expanded. */
  words: z.array(z.string()),
  cwd: z.string(),
  env: z.record(z.string(), z.string()),
  wallNs: z.number(),
  output: z.string(),
  /** The output's digest, by which the file is recognised wherever the build moves it. */
  digest: z.string(),
  /** Maps the path of each input that the build made to the path of Tailgate's copy. */
  inputs: z.record(z.string(), z.string()),
  /** Why the link cannot be repeated with other padding. The text ends a sentence that begins with the file's name. */
  obstacle: z.string().optional(),
});

export type Link = z.infer<typeof linkSchema>;
export type Invocation = Pick<Link, 'kind' | 'words' | 'cwd'>;

/** An error that means other layouts cannot be made. The message is a clause that says why. */
export class LayoutError extends Error {}
