import { GitHub, defaults, getOctokitOptions } from '@actions/github/lib/utils';
import { retry } from '@octokit/plugin-retry';
import { throttling } from '@octokit/plugin-throttling';
import { logText } from './step.js';

export type Api = InstanceType<typeof GitHub>;

/** GitHub itself gives up on a request after 10 s. */
const TIMEOUT_MS = 12_000;
const MOST_WAITS = 3;
/** A step waits this long for rate limits, in all. A secondary limit asks for a minute. */
let rateLimitSeconds = 65;

/** A client that tries again after a server's error or a rate limit. */
export function connect(token: string): Api {
  const mayWait = (seconds: number, _request: unknown, _api: unknown, waits: number): boolean => {
    if (seconds > rateLimitSeconds || waits >= MOST_WAITS) return false;
    rateLimitSeconds -= seconds;
    logText(`Waiting ${seconds} s for GitHub's rate limit`);
    return true;
  };
  // The toolkit's own holds the runner's proxy.
  const proxied = defaults.request?.fetch as typeof fetch;
  const timed: typeof fetch = (url, request) =>
    proxied(url, { ...request, signal: AbortSignal.timeout(TIMEOUT_MS) });
  return new (GitHub.plugin(retry, throttling))(
    getOctokitOptions(token, {
      request: { ...defaults.request, fetch: timed },
      throttle: { onRateLimit: mayWait, onSecondaryRateLimit: mayWait },
    }),
  );
}
