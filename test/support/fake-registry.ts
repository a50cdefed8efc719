import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { runInProcess } from './in-process.ts';
import { temporaryFolder } from './shell.ts';

export const DOCKER_IMAGE = 'application/vnd.docker.distribution.manifest.v2+json';
export const DOCKER_LIST = 'application/vnd.docker.distribution.manifest.list.v2+json';
export const OCI_IMAGE = 'application/vnd.oci.image.manifest.v1+json';
export const OCI_INDEX = 'application/vnd.oci.image.index.v1+json';

export const digestOf = (content) => `sha256:${createHash('sha256').update(content).digest('hex')}`;
export const basic = (login) => `Basic ${Buffer.from(login).toString('base64')}`;

export const redirect = (location) => (response) => response.writeHead(307, { location }).end();
export const fault =
  (status, code, message, headers = {}) =>
  (response) =>
    response
      .writeHead(status, { 'content-type': 'application/json', ...headers })
      .end(JSON.stringify({ errors: [{ code, message, detail: {} }] }));

/** Starts a local server that records its calls. `answer` receives the response and the call. */
export async function recordingServer(answer, server = createServer()) {
  const calls = [];
  server.on('request', async (request, response) => {
    const { pathname, searchParams: query } = new URL(request.url, 'http://server');
    const body = Buffer.concat(await request.toArray().catch(() => [])).toString();
    calls.push({ route: `${request.method} ${pathname}`, target: request.url, query, headers: request.headers, body });
    answer(response, calls.at(-1));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const { port } = server.address();
  return { calls, port, host: `127.0.0.1:${port}`, callsTo: (route) => calls.filter((call) => call.route === route) };
}

/**
 * An in-memory registry that follows the distribution specification. `routes` overrides its replies. With `tokens`, it
 * requires a bearer token with the right scopes. Its service at /token gives anyone a token for repositories under
 * public/. The login "me:secret" and the identity token "refresh" get a token for every repository.
 */
export async function fakeRegistry({ routes = {}, tokens = false, server } = {}) {
  /** The keys are "repository/manifests/name" and "repository/blobs/digest". */
  const stored = new Map();
  const grants = new Map();

  const issueToken = (response, { route, query, headers, body }) => {
    const form = new URLSearchParams(body);
    const asked = route.startsWith('POST') ? form.get('scope').split(' ') : query.getAll('scope');
    const isKnown = headers.authorization === basic('me:secret') || form.get('refresh_token') === 'refresh';
    if (!isKnown && (headers.authorization || body)) return fault(401, 'UNAUTHORIZED', 'wrong login')(response);
    const token = `token-${registry.calls.length}`;
    grants.set(`Bearer ${token}`, isKnown ? asked : asked.filter((scope) => scope.includes(':public/')));
    response.end(JSON.stringify(body ? { access_token: token } : { token }));
  };
  const allows = ({ headers }, path, action) =>
    !tokens || grants.get(headers.authorization)?.some((scope) => scope.match(`^repository:${path}:.*${action}`));
  const challenge = ({ headers }, rest) =>
    fault(401, 'UNAUTHORIZED', 'authentication required', {
      'www-authenticate': `Bearer realm="http://${headers.host}/token",service="fake"${rest}`,
    });

  const put = (path, name, type, content) => {
    for (const key of [name, digestOf(content)]) stored.set(`${path}/manifests/${key}`, { type, content });
    return { mediaType: type, size: Buffer.byteLength(content), digest: digestOf(content) };
  };
  const mount = (response, call, path) => {
    const [from, digest] = [call.query.get('from'), call.query.get('mount')];
    const blob = allows(call, from, 'pull') && stored.get(`${from}/blobs/${digest}`);
    if (blob) stored.set(`${path}/blobs/${digest}`, blob);
    response.writeHead(blob ? 201 : 202, { location: `/v2/${path}/blobs/uploads/1` }).end();
  };

  const answer = (response, call) => {
    if (routes[call.route]) return routes[call.route](response, call);
    if (call.route.endsWith(' /token')) return issueToken(response, call);
    const [, method, path, kind, name] = /^(\w+) \/v2\/(.+)\/(manifests|blobs|tags)\/(.*)$/.exec(call.route) ?? [];
    if (!path) return tokens ? challenge(call, '')(response) : response.end('{}');
    const action = method === 'GET' || method === 'HEAD' ? 'pull' : 'push';
    if (!allows(call, path, action)) {
      const error = grants.has(call.headers.authorization) ? ',error="insufficient_scope"' : '';
      return challenge(
        call,
        `,scope="repository:${path}:${action === 'pull' ? 'pull' : 'pull,push'}"${error}`,
      )(response);
    }
    if (kind === 'tags') {
      const names = [...stored.keys()].flatMap((key) => key.match(`^${path}/manifests/([^:]+)$`)?.[1] ?? []);
      return response.end(JSON.stringify({ name: path, tags: names }));
    }
    if (method === 'POST') return mount(response, call, path);
    if (method === 'DELETE') return response.writeHead(204).end();
    if (method === 'PUT') {
      const { digest } = put(path, name, call.headers['content-type'], call.body);
      return response.writeHead(201, { 'docker-content-digest': digest }).end();
    }
    const found = stored.get(`${path}/${kind}/${name}`);
    if (!found) return fault(404, kind === 'blobs' ? 'BLOB_UNKNOWN' : 'MANIFEST_UNKNOWN', 'not here')(response);
    response.writeHead(200, { 'content-type': found.type, 'content-length': Buffer.byteLength(found.content) });
    response.end(found.content);
  };

  const blob = (path, content) => {
    stored.set(`${path}/blobs/${digestOf(content)}`, { type: 'application/octet-stream', content });
    return { size: content.length, digest: digestOf(content) };
  };
  const registry = await recordingServer(answer, server);
  return {
    ...registry,
    routes,
    stored,
    put,
    expireTokens: () => grants.clear(),
    /** Stores "path:tag" with one layer, and returns its descriptor. */
    addImage(name, platform = { architecture: 'amd64', os: 'linux' }, mediaType = DOCKER_IMAGE) {
      const [path, tag] = name.split(':');
      const [config, layers] = [blob(path, JSON.stringify(platform)), [blob(path, `layer of ${name}`)]];
      return put(path, tag, mediaType, JSON.stringify({ schemaVersion: 2, mediaType, config, layers }, null, 3));
    },
  };
}

/**
 * Returns a function that runs command lines in this process, without an engine. Its `folder` property is the
 * configuration folder that all of those runs share.
 */
export function offlineCli({ config = { auths: { 'none.invalid': {} } }, env = {} } = {}) {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'config.json'), JSON.stringify(config));
  const variables = { DOCKER_HOST: `unix://${folder}/no-engine.sock`, DOCKER_CONFIG: folder, ...env };
  return Object.assign((line) => runInProcess(line.split(' '), variables), { folder });
}

export const loggedIn = (host, entry = { auth: Buffer.from('me:secret').toString('base64') }) => ({
  config: { auths: { [host]: entry } },
});
