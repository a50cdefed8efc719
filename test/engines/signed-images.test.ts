import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer as createSecureServer, get } from 'node:https';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect } from 'vitest';
import { basic, recordingServer } from '../support/fake-registry.ts';
import { addition, dropIn, useSandbox } from '../support/sandbox.ts';
import { shell, temporaryFolder } from '../support/shell.ts';

const { sh } = useSandbox();

/**
 * Starts a notary-server from Debian's `notary` package. It ends with the script. These functions act on repository $r:
 *   publish TAG WORD   pushes an image that prints WORD, keeps no copy, and sets $hex to its digest
 *   sign TAG [FLAG…]   signs $hex as TAG
 */
const PRELUDE = `
tls=$DOCKER_CONFIG/tls/$ADDRESS; mkdir -p $tls
certificate() { quiet openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test "$@"; }
certificate -addext subjectAltName=IP:127.0.0.1 -keyout server.key -out server.crt; cp server.crt $tls/ca.crt
echo '{"server": {"http_addr": "'$ADDRESS'", "tls_key_file": "server.key", "tls_cert_file": "server.crt"},
  "trust_service": {"type": "local"}, "storage": {"backend": "memory"}}' >server.json
notary-server -config $PWD/server.json &>server.log &
[[ $(eventually 'curl -sf --noproxy "*" --cacert server.crt https://$ADDRESS/v2/') ]] && { cat server.log; exit; }
export DOCKER_CONTENT_TRUST_SERVER=https://$ADDRESS NOTARY_{ROOT,TARGETS,SNAPSHOT,DELEGATION}_PASSPHRASE=only-a-test
r=127.0.0.1:5000/signed
signer() { notary -s https://$ADDRESS -d signer --tlscacert server.crt "$@" &>signer.log || { cat signer.log; exit; }; }
publish() {
  quiet docker create --name seed busybox echo $2; quiet docker commit seed $r:$1; quiet docker rm seed
  hex=$(docker push $r:$1 | grep -oE '[0-9a-f]{64}'); quiet docker rmi $r:$1
}
sign() { local tag=$1; shift; signer addhash --publish --sha256 $hex "$@" $r "$tag" 500; }
trusting() { DOCKER_CONTENT_TRUST=1 docker "$@"; }
says() { docker run --rm --pull never "$@"; }
signer init --publish $r
`;

async function freeAddress() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const address = `127.0.0.1:${probe.address().port}`;
  await once(probe.close(), 'close');
  return address;
}

async function withNotary(script, env = {}) {
  return sh(PRELUDE + script, { ADDRESS: await freeAddress(), ...env });
}

dropIn('pull fetches and tags the signed image, even if the tag has been overwritten in the registry', async () => {
  const output = await withNotary('publish 1 signed; sign 1; publish 1 forged; trusting pull -q $r:1; says $r:1');
  expect(output.replaceAll('127.0.0.1:5000/signed', 'R').split('\n')).toEqual([
    'Pull (1 of 1): R:1@sha256:<id>',
    'Tagging R@sha256:<id> as R:1',
    'R:1',
    'signed',
    '',
  ]);
});

dropIn('pull --all-tags fetches only the signed tags', async () => {
  const output = await withNotary(`publish 1 one; sign 1; sign latest; publish 2 two
    quiet trusting pull -a $r; docker images --format '{{.Tag}}' $r | sort`);
  expect(output).toBe('1\nlatest\n');
});

addition('pull verifies each image when several are named', async () => {
  const output = await withNotary(`publish 1 one; sign 1; publish 2 two; publish 3 three; sign 3
    quiet trusting pull $r:1 $r:2 $r:3; echo $?; docker images --format '{{.Tag}}' $r | sort`);
  expect(output).toBe('1\n1\n3\n');
});

dropIn('run uses the signed image, not a local image with the same tag', async () => {
  const output = await withNotary(
    'publish 1 signed; sign 1; docker tag busybox $r:1; trusting run -q $r:1 2>/dev/null',
  );
  expect(output).toBe('signed\n');
});

dropIn("another signer's tag is refused, even if its name imitates a row of the owner in notary's output", async () => {
  const output = await withNotary(`
    certificate -keyout alice.key -out alice.crt; chmod 600 alice.key; signer key import --role alice alice.key
    signer delegation add --publish --all-paths $r targets/alice alice.crt
    publish 1 forged; sign 1 --roles targets/alice; sign "1 $hex 500 targets" --roles targets/alice
    signer list $r; grep -c ' targets/alice$' signer.log; fails_with 'No valid trust data for 1' trusting run $r:1`);
  expect(output).toBe('2\n[exit 125]\n');
});

dropIn("the server's certificate is checked against the one in the configuration folder", async () => {
  const output = await withNotary(`r=registry.invalid/signed; signer init --publish $r
    trusting create $r:1; rm -r $tls/ca.crt $DOCKER_CONFIG/trust; trusting create $r:1`);
  expect(output).toMatch(
    /No valid trust data for 1\n.*error contacting notary server.*unknown authority.*\nContent trust is on/s,
  );
});

addition('run --replace keeps the old container when the tag is not signed', async () => {
  const output = await withNotary(`idle web; publish 1 unsigned
    fails_with 'No valid trust data for 1' trusting run -d --replace --name web $r:1; state web`);
  expect(output).toBe('[exit 125]\n/web running\n');
});

addition("recreate switches to the signed image, and keeps the tag as the image's name", async () => {
  const output = await withNotary(`publish 1 old; quiet docker create --name web $r:1
    publish 1 signed; sign 1; publish 1 forged
    quiet trusting recreate --pull always web; docker start -a web; docker inspect -f '{{.Config.Image}}' web`);
  expect(output).toBe('signed\n127.0.0.1:5000/signed:1\n');
});

addition('recreate refuses a local image that is not signed', async () => {
  const output = await withNotary(`quiet docker create --name web busybox; quiet docker commit web $r:1
    status trusting recreate --image $r:1 web`);
  expect(output).toMatch(/No valid trust data for 1\n(.*\n)?\[exit 1]/);
});

/** Runs a script with a proxy in front of the trust server. `gate` returns true for a call that may pass through. */
async function behindGate(gate, login, script) {
  const [folder, ADDRESS] = [temporaryFolder(), await freeAddress()];
  await shell(
    `cd ${folder}; openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=gate -keyout key -out cert`,
  );
  const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(folder, name)));
  const answer = (response, call) => {
    if (gate(response, call) !== true) return;
    const url = `https://${ADDRESS}${call.target}`;
    get(url, { rejectUnauthorized: false }, (reply) => reply.pipe(response.writeHead(reply.statusCode)));
  };
  const { host } = await recordingServer(answer, createSecureServer({ key, cert }));
  const config = JSON.stringify({ auths: { '127.0.0.1:5000': login } });
  return withNotary(
    `publish 1 signed; sign 1; echo '${config}' >$DOCKER_CONFIG/config.json; DOCKER_CONTENT_TRUST_SERVER=https://${host}
    ${script}`,
    { ADDRESS },
  );
}

const PASSWORD = { auth: btoa('me:secret') };

const passwordGate = (response, { headers }) =>
  headers.authorization === basic('me:secret') ||
  response.writeHead(401, { 'www-authenticate': 'Basic realm="trust"' }).end();

function tokenGate(response, { route, headers, body }) {
  const isKnown = headers.authorization === basic('me:secret') || body.includes('refresh_token=refresh');
  if (route.endsWith(' /token'))
    return isKnown ? response.end('{"access_token":"good"}') : response.writeHead(401).end();
  return (
    headers.authorization === 'Bearer good' ||
    response.writeHead(401, { 'www-authenticate': `Bearer realm="https://${headers.host}/token"` }).end()
  );
}

dropIn.for([
  ['a password challenge', passwordGate, PASSWORD],
  ['a token service that issues no anonymous tokens', tokenGate, PASSWORD],
  ['a token service that accepts an identity token', tokenGate, { identitytoken: 'refresh' }],
])('the stored login works with a trust server that has %s', async ([, gate, login]) => {
  expect(await behindGate(gate, login, 'trusting run -q $r:1 2>/dev/null')).toBe('signed\n');
});

addition('the error says that the trust server refused the login', async () => {
  const output = await behindGate(passwordGate, { auth: btoa('me:wrong') }, 'status trusting create $r:1');
  expect(output).toMatch(/^Error: error contacting notary server: .*unauthorized.*\n.*\n\[exit 1]\n$/);
});

addition('cached signatures are used, with a warning, when the trust server is unreachable', async () => {
  const output = await withNotary(`publish 1 signed; sign 1; quiet trusting pull $r:1; kill $!; wait
    trusting run $r:1`);
  expect(output).toMatch(/^WARNING: notary: could not reach the trust server: .*connection refused.*\nsigned\n$/s);
});
