// Proposes how to measure a program that has no harness: by its probes, as a server under load, or as a whole.
import { OUT, buildScript, type Keys, type Proposal } from './proposal.js';

const LISTENS =
  /\blisten\s*\([^]*\baccept4?\s*\(|\baccept4?\s*\([^]*\blisten\s*\(|ListenAndServe|net\.Listen\(|TcpListener::bind/;
const LOAD = 'wrk --threads 1 --connections 4 --duration 1s --latency http://127.0.0.1:$TAILGATE_PORT/';

interface Program {
  name: string;
  keys: Keys;
  /** The program's source. */
  text: string;
  hasProbes?: boolean;
}

export function plainProgram(program: Program): Proposal {
  const { name, keys, text, hasProbes } = program;
  if (LISTENS.test(text)) return server(program);
  if (hasProbes)
    return { name, keys, about: 'It has probes. A run should take 20 ms to 1 s, with a seeded workload.' };
  return {
    name,
    about: 'It has no probe or harness, so it is timed whole. If you add probes later, remove "format".',
    keys: { ...keys, format: 'command' },
    advice: 'Give "run" the arguments that make it do a fixed amount of real work, and end.',
  };
}

/** Guesses a server's command line from the flags that its source names. */
function server({ name, keys, text, hasProbes }: Program): Proposal {
  const flagFor = (words: string): string | undefined =>
    new RegExp(`"(--(?:${words}))"`).exec(text)?.[1] ??
    new RegExp(`flag\\.\\w+\\((?:&[\\w.]+, *)?"(${words})"`).exec(text)?.[1]?.replace(/^/, '-');
  const [port, address] = [flagFor('port'), flagFor('addr|address|bind|host|listen')];
  const flags = port
    ? [`${port} $TAILGATE_PORT${address ? ` ${address} 127.0.0.1` : ''}`]
    : address
      ? [`${address} 127.0.0.1:$TAILGATE_PORT`]
      : ['$TAILGATE_PORT', '-p $TAILGATE_PORT'];
  const site = `${OUT}/site`;
  // A file server gets a folder of its own, so that it never serves the repository.
  const withSite = buildScript(`mkdir -p ${site} && echo Hello > ${site}/index.html`) + (keys.build ?? '');
  const [first, ...fallbacks] = [
    ...flags.map((each) => ({ service: `${keys.run} ${each}` })),
    {
      service: `${keys.run} ${site} ${flags[0] ?? ''}`,
      build: withSite,
      artifacts: [...(keys.artifacts ?? []), site],
    },
    { service: `PORT=$TAILGATE_PORT ${keys.run}` },
  ];
  return {
    name,
    about: 'It is a server, so it is measured under load. Make "run" send the requests that matter to you.',
    keys: { ...keys, ...first, run: LOAD, format: hasProbes ? undefined : 'wrk' },
    fallbacks: [...fallbacks, ...(hasProbes ? [{ service: undefined, run: keys.run }] : [])],
    advice: 'Make "service" start it on $TAILGATE_PORT, and make "run" send it load, as with wrk.',
  };
}
