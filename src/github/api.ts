import { GitHub, defaults, getOctokitOptions } from '@actions/github/lib/utils';
import { retry } from '@octokit/plugin-retry';
import { throttling } from '@octokit/plugin-throttling';
import { logText } from './step.js';

export type Api = InstanceType<typeof GitHub>;

/** The timeout of one request. GitHub itself gives up on a request after 10 s. */
const TIMEOUT_MS = 12_000;
const MOST_WAITS = 3;
/** The seconds that the step may still spend waiting for rate limits. A secondary rate limit asks for a minute. */
let rateLimitSeconds = 65;

/** Returns a GitHub client that retries after a server error or a rate limit. */
export function connect(token: string): Api {
  const mayWait = (seconds: number, _request: unknown, _api: unknown, waits: number): boolean => {
    if (seconds > rateLimitSeconds || waits >= MOST_WAITS) return false;
    rateLimitSeconds -= seconds;
    logText(`Waiting ${seconds} s for GitHub's rate limit`);
    return true;
  };
  // The Actions toolkit's `fetch` is used, because it applies the runner's proxy settings.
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
