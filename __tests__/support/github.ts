// A fake GitHub on loopback. It has the REST API, git, both cache protocols, and a runner for the bundled action.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { createServer } from 'node:http';
import path from 'node:path';
import { parse } from 'yaml';
import { start } from './cli.js';
import { PROJECT, commit, folderWith, git, lines, read, repositoryWith } from './files.js';
import { BUILD, FEW_PAIRS, orders, project } from './programs.js';

export const TOKEN = 'ghs_workflowTokenOfTheTest';
/** A fake ACTIONS_RUNTIME_TOKEN, from which GitHub's toolkit reads the ids of the run and the job. */
export const RUNTIME_TOKEN = `e30.${Buffer.from('{"scp":"Actions.Results:run:job"}').toString('base64url')}.test`;
export const BOT = { login: 'github-actions[bot]', type: 'Bot' };

/** The Authorization header with which actions/checkout sends the token to the git server. */
export const GIT_AUTHORIZATION = `basic ${Buffer.from(`x-access-token:${TOKEN}`).toString('base64')}`;
/** An answer for `fail` that makes the server accept a request and never reply. */
export const SILENCE = [0];

export class GitHub {
  comments = [];
  commitComments = [];
  /** The cache entries. Each has a key, a version and, once it is committed, its bytes. */
  entries = [];
  /** Whether the API answers 403 to writes such as comments, as it does for a fork's pull request. */
  readOnly = false;
  /** The state of pull request 7 that the API returns. */
  pull = { number: 7, head: { sha: '', label: 'acme:change' }, labels: [], merged_at: null };
  /** The account that the token belongs to. */
  self = BOT;
  /** The method and path of each request received. */
  requests = [];
  faults = [];
  /** The artifacts. Each has a name, and the uploaded blocks of its zip file. */
  artifacts = [];
  jobs = [];
  runs = 1000;
  merges = {};

  /** Gives `answer` to the next `times` requests that match. With `after`, each request still takes effect. */
  fail(pattern, answer, { times = Infinity, after = false } = {}) {
    this.faults.push({ pattern, answer, times, after });
  }

  /** Holds the requests that match until `count` of them have come. */
  gather(pattern, count) {
    let open;
    const opened = new Promise((resolve) => (open = resolve));
    this.hold = (line) => {
      if (!pattern.test(line)) return undefined;
      if (--count === 0) open();
      return opened;
    };
  }

  get baselines() {
    return this.entries.filter(({ key }) => key.startsWith('tailgate-v1-'));
  }

  /** Starts the server. `inputs` are the default inputs for each run of the action. */
  static async start(protocol, inputs = {}) {
    const github = Object.assign(new GitHub(), { inputs });
    github.protocol = protocol;
    github.server = createServer(async (request, response) => {
      const body = Buffer.concat(await request.toArray());
      await github.hold?.(`${request.method} ${request.url}`);
      const [status, answer, headers = {}] = github.answer(
        request,
        new URL(request.url, github.url),
        body,
      ) ?? [404, {}];
      if (status === SILENCE[0]) return;
      const bytes = Buffer.isBuffer(answer)
        ? answer
        : Buffer.from(answer === undefined ? '' : JSON.stringify(answer));
      response.writeHead(status, {
        'content-type': 'application/json',
        'content-length': bytes.length,
        ...headers,
      });
      response.end(request.method === 'HEAD' ? undefined : bytes);
    });
    await new Promise((resolve) => github.server.listen(0, '127.0.0.1', resolve));
    github.url = `http://127.0.0.1:${github.server.address().port}`;
    return github;
  }

  stop() {
    this.server.close();
    this.server.closeAllConnections();
  }

  answer(request, url, body) {
    const line = `${request.method} ${url.pathname}`;
    this.requests.push(line);
    const fault = this.faults.find(({ pattern, times }) => times > 0 && pattern.test(line));
    const answer = !fault || fault.after ? this.serve(request, url, body) : undefined;
    if (fault) fault.times--;
    return fault ? fault.answer : answer;
  }

  serve(request, url, body) {
    const [, service, ...rest] = url.pathname.split('/');
    const json = () => JSON.parse(body);
    if (service === 'blobs') return this.blob(request.method, this.entries[rest.at(-1)], body);
    if (service === 'acme') return this.serveGit(request, url, body);
    if (service === 'zips') {
      // An upload sends its blocks and then a list of them. The list is not needed here.
      if (url.searchParams.get('comp') === 'block') this.artifacts[rest.at(-1)].blocks.push(body);
      return [201];
    }
    const { authorization } = request.headers;
    const job = this.jobs.find(({ token }) => authorization === `Bearer ${token}`);
    if (service === 'api' ? authorization !== `token ${TOKEN}` : !job)
      return [401, { message: 'Bad credentials' }];
    if (service === 'api') return this.rest(request.method, rest.join('/').replace(/^v3\//, ''), url, json);
    if (rest.at(-1) === 'CreateArtifact') {
      if (this.artifacts.some(({ name, run }) => name === json().name && run === job.run))
        return [
          409,
          { code: 'already_exists', msg: 'an artifact with this name already exists on the workflow run' },
        ];
      const id = this.artifacts.push({ name: json().name, run: job.run, blocks: [] }) - 1;
      return [200, { ok: true, signed_upload_url: `${this.url}/zips/account/${id}` }];
    }
    if (rest.at(-1) === 'FinalizeArtifact')
      return [200, { ok: true, artifact_id: String(this.artifacts.length) }];
    if (service === 'twirp' && this.protocol === 'v2') return this.cacheV2(rest.at(-1), json(), job);
    if (service === '_apis' && this.protocol === 'v1')
      return this.cacheV1(request.method, rest.slice(1), url, body, job);
  }

  /** Serves the repository as a private one. Like GitHub, it refuses two Authorization headers. */
  serveGit({ method, headers, headersDistinct }, url, body) {
    if (headersDistinct.authorization?.length > 1) return [400, 'Duplicate header: "Authorization"'];
    if (headers.authorization !== GIT_AUTHORIZATION) return [401];
    const output = execFileSync('git', ['http-backend'], {
      input: body,
      stdio: 'pipe',
      env: {
        PATH: process.env.PATH,
        GIT_PROJECT_ROOT: this.origin,
        GIT_HTTP_EXPORT_ALL: '1',
        GIT_PROTOCOL: headers['git-protocol'] ?? '',
        REMOTE_USER: 'workflow',
        REQUEST_METHOD: method,
        PATH_INFO: url.pathname.replace('/acme/book', '/.git'),
        QUERY_STRING: url.search.slice(1),
        CONTENT_TYPE: headers['content-type'] ?? '',
        HTTP_CONTENT_ENCODING: headers['content-encoding'] ?? '',
      },
    });
    const end = output.indexOf('\r\n\r\n');
    const [, type] = /Content-Type: (\S+)/.exec(output.subarray(0, end).toString());
    return [200, output.subarray(end + 4), { 'content-type': type }];
  }

  /** Makes a checkout reach its origin through this server. */
  useAsOrigin(workspace) {
    git(workspace, 'remote', 'set-url', 'origin', `${this.url}/acme/book`);
  }

  rest(method, route, url, json) {
    if (route === 'graphql') return [200, { data: { viewer: this.self } }];
    if (route === 'user' && this.self.type === 'User') return [200, this.self];
    if (route === 'user' || (this.readOnly && method !== 'GET'))
      return [403, { message: 'Resource not accessible by integration' }];
    if (route === 'repos/acme/book/pulls/7') return [200, this.pull];
    if (route === 'repos/acme/book/pulls')
      return [200, url.searchParams.get('head') === this.pull.head.label ? [this.pull] : []];
    if (/^repos\/acme\/book\/commits\/\w+\/comments$/.test(route)) {
      const commit = route.split('/').at(-2);
      if (method === 'GET') return [200, this.commitComments.filter((each) => each.commit === commit)];
      this.commitComments.push({ commit, body: json().body, user: this.self });
      return [201, this.commitComments.at(-1)];
    }
    if (route.startsWith('repos/acme/book/commits/'))
      return [200, route.endsWith(`/${this.pull.head.sha}/pulls`) ? [this.pull] : []];
    if (route.startsWith('repos/acme/book/compare/')) {
      const [base, head] = route.split('/').at(-1).split('...');
      if (!git(this.origin, 'rev-list', '--all').includes(base)) return [404, { message: 'Not Found' }];
      const commits = git(this.origin, 'rev-list', '--reverse', `${base}..${head}`);
      return [200, { commits: commits.split('\n').map((sha) => ({ sha })) }];
    }
    if (route === 'repos/acme/book/issues/7/comments' && method === 'GET') {
      const [page, size] = [
        Number(url.searchParams.get('page') ?? 1),
        Number(url.searchParams.get('per_page') ?? 30),
      ];
      url.searchParams.set('page', page + 1);
      const more = page * size < this.comments.length ? { link: `<${url}>; rel="next"` } : {};
      return [200, this.comments.slice((page - 1) * size, page * size), more];
    }
    if (method !== 'DELETE' && json().body?.length > 65_536) return [422, { message: 'Body is too long' }];
    if (route === 'repos/acme/book/issues/7/comments') return [201, this.addComment(json().body, this.self)];
    const comment = this.comments.find(({ id }) => route === `repos/acme/book/issues/comments/${id}`);
    if (comment && method === 'PATCH') return [200, Object.assign(comment, json())];
    if (comment && method === 'DELETE') {
      this.comments.splice(this.comments.indexOf(comment), 1);
      return [204];
    }
  }

  addComment(body, user) {
    this.comments.push({ id: (this.comments.at(-1)?.id ?? 100) + 1, body, user });
    return this.comments.at(-1);
  }

  blob(method, entry, body) {
    if (method !== 'PUT') return [200, entry.bytes];
    entry.uploaded = body;
    return [201];
  }

  /**
   * Finds the newest cache entry whose key starts with `key`.
   * As on GitHub, a job sees only the entries of its own ref, its base branch and main.
   */
  lookUp(key, version, { refs }) {
    const id = this.entries.findLastIndex(
      (entry) =>
        entry.bytes && entry.version === version && entry.key.startsWith(key) && refs.includes(entry.ref),
    );
    return id < 0 ? undefined : { key: this.entries[id].key, url: `${this.url}/blobs/account/${id}` };
  }

  reserve({ key, version }, { refs: [ref] }) {
    if (this.entries.some((entry) => entry.key === key && entry.version === version && entry.ref === ref))
      return undefined;
    return this.entries.push({ key, version, ref }) - 1;
  }

  cacheV2(call, request, job) {
    if (call === 'GetCacheEntryDownloadURL') {
      const found = this.lookUp(request.key, request.version, job);
      return [
        200,
        found ? { ok: true, signed_download_url: found.url, matched_key: found.key } : { ok: false },
      ];
    }
    if (call === 'CreateCacheEntry') {
      const id = this.reserve(request, job);
      return [
        200,
        id === undefined ? { ok: false } : { ok: true, signed_upload_url: `${this.url}/blobs/account/${id}` },
      ];
    }
    const entry = this.entries.find(({ key, ref }) => key === request.key && ref === job.refs[0]);
    entry.bytes = entry.uploaded;
    return [200, { ok: true, entry_id: '1' }];
  }

  cacheV1(method, [resource, id], url, body, job) {
    if (resource === 'cache') {
      const found = this.lookUp(url.searchParams.get('keys'), url.searchParams.get('version'), job);
      return found ? [200, { cacheKey: found.key, archiveLocation: found.url }] : [204];
    }
    if (id === undefined) {
      const reserved = this.reserve(JSON.parse(body), job);
      return reserved === undefined
        ? [409, { message: 'Cache already exists' }]
        : [201, { cacheId: reserved + 1 }];
    }
    const entry = this.entries[id - 1];
    if (method === 'PATCH') entry.uploaded = body;
    else entry.bytes = entry.uploaded;
    return [204];
  }

  /** Runs the action for a push event, by default for the last commit of main. */
  push(origin, { ref = 'refs/heads/main', payload = {}, ...options } = {}) {
    const sha = options.sha ?? git(origin, 'rev-parse', `${ref}^{commit}`);
    const before = git(origin, 'log', '-1', '--format=%P', sha).split(' ')[0] || '0'.repeat(40);
    const event = { ref, before, forced: false, repository: { default_branch: 'main' }, ...payload };
    return this.runAction(origin, sha, 'push', event, { ref, ...options });
  }

  /**
   * Runs the action for a pull request, on its test merge or, with `checksOutHead`, on the branch itself.
   * `mergedInto` is the commit that the test merge was made with, if that is not the tip of `into`.
   */
  pullRequest(
    origin,
    branch,
    {
      checksOutHead = false,
      into = 'main',
      mergedInto = into,
      from = 'acme/book',
      event = 'pull_request',
      payload = {},
      ...options
    } = {},
  ) {
    const head = git(origin, 'rev-parse', branch);
    git(origin, 'checkout', '--detach', mergedInto);
    git(origin, 'merge', '--no-ff', '--message', 'Test merge', branch);
    // The jobs of one run get the same merge.
    const merge = (this.merges[git(origin, 'log', '-1', '--format=%P')] ??= git(origin, 'rev-parse', 'HEAD'));
    git(origin, 'update-ref', 'refs/pull/7/merge', merge);
    git(origin, 'checkout', branch);
    const pull = {
      number: 7,
      head: { sha: head, repo: { full_name: from } },
      base: { sha: options.baseSha ?? git(origin, 'rev-parse', into), ref: into },
      labels: options.labels ?? [],
    };
    this.pull.head.sha = head;
    return this.runAction(
      origin,
      checksOutHead ? head : merge,
      event,
      { number: 7, ...payload, pull_request: { ...pull, ...payload.pull_request } },
      { ref: 'refs/pull/7/merge', ...options },
    );
  }

  /**
   * Runs the action as a self-hosted runner does: in the same workspace each time, with a fresh checkout of depth 1.
   * `apart` gives it a new workspace, as on another runner.
   * `prepare` is called first, with the workspace and RUNNER_TEMP.
   */
  async runAction(
    origin,
    sha,
    event,
    payload,
    {
      inputs = {},
      env = {},
      ref = 'refs/heads/main',
      apart = false,
      prepare = () => undefined,
      meanwhile = () => undefined,
    } = {},
  ) {
    const workspace = apart ? folderWith() : (this.workspace ??= path.join(folderWith(), 'book'));
    const temp = folderWith({ event: JSON.stringify(payload), output: '', summary: '' });
    this.origin = origin;
    git(origin, 'config', 'uploadpack.allowAnySHA1InWant', 'true');
    rmSync(workspace, { recursive: true, force: true });
    git(temp, 'init', workspace);
    git(workspace, 'remote', 'add', 'origin', `file://${origin}`);
    git(workspace, 'fetch', '--depth=1', 'origin', sha);
    git(workspace, 'checkout', '--detach', sha);
    prepare(workspace, temp);

    const action = parse(read(PROJECT, 'action.yml'));
    const defaults = Object.entries(action.inputs).map(([name, input]) => [name, input.default ?? '']);
    const given = Object.entries({
      ...Object.fromEntries(defaults),
      'github-token': TOKEN,
      matrix: 'null',
      ...this.inputs,
      ...inputs,
    });
    const cache =
      this.protocol === 'v2'
        ? {
            ACTIONS_CACHE_SERVICE_V2: 'true',
            ACTIONS_RESULTS_URL: `${this.url}/`,
            GITHUB_SERVER_URL: 'http://github.localhost',
          }
        : { ACTIONS_CACHE_URL: `${this.url}/`, GITHUB_SERVER_URL: this.url };
    const run = env.GITHUB_RUN_ID ?? String(++this.runs);
    const token = `${RUNTIME_TOKEN}${this.jobs.length}`;
    this.jobs.push({
      token,
      run,
      refs: [ref, `refs/heads/${payload.pull_request?.base.ref}`, 'refs/heads/main'],
    });
    const started = start([process.execPath, path.join(PROJECT, action.runs.main)], workspace, {
      ...Object.fromEntries(given.map(([name, value]) => [`INPUT_${name.toUpperCase()}`, value])),
      ...cache,
      ACTIONS_RUNTIME_TOKEN: token,
      GITHUB_API_URL: `${this.url}/api${this.protocol === 'v1' ? '/v3' : ''}`,
      GITHUB_REPOSITORY: 'acme/book',
      GITHUB_WORKSPACE: workspace,
      GITHUB_SHA: sha,
      GITHUB_REF: ref,
      GITHUB_RUN_ID: run,
      GITHUB_EVENT_NAME: event,
      GITHUB_EVENT_PATH: path.join(temp, 'event'),
      GITHUB_OUTPUT: path.join(temp, 'output'),
      GITHUB_STEP_SUMMARY: path.join(temp, 'summary'),
      RUNNER_TEMP: temp,
      no_proxy: '127.0.0.1',
      ...env,
    });
    await meanwhile(started);
    const result = await started.done;

    const outputs = Object.fromEntries(
      Array.from(read(temp, 'output').matchAll(/^(.+)<<(.+)\n([^]*?)\n\2$/gm), (match) => [
        match[1],
        match[3],
      ]),
    );
    const report = outputs['report-json'] && JSON.parse(read('/', outputs['report-json']));
    return { ...result, sha, outputs, report, workspace, summary: read(temp, 'summary') };
  }
}

export const SLOW = orders({ match: 8000 });

/** Starts the branch `change`, with one commit. */
export function branch(origin, files, from = 'main') {
  git(origin, 'checkout', '-B', 'change', from);
  return commit(origin, files);
}

/** Makes a repository whose build logs the commit that it builds, so that a test can count builds of the base. */
export function loggingOrigin(target = {}, settings = {}) {
  const logs = folderWith({ builds: '' });
  const build = `git rev-parse HEAD >> ${logs}/builds; ${BUILD}`;
  const origin = repositoryWith(
    project(orders(), { target: { build, ...target }, measure: FEW_PAIRS, ...settings }),
  );
  const main = git(origin, 'rev-parse', 'main');
  return { origin, main, baseBuilds: () => lines(logs, 'builds').filter((line) => line === main).length };
}
