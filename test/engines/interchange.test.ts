import { describe, expect } from 'vitest';
import { dropIn, useSandbox } from '../support/sandbox.ts';
import { berth, cli, isBerth } from '../support/shell.ts';

const { sh } = useSandbox();

/** With BERTH_TEST_CLI set to Docker's own CLI, each program reads the files that the other wrote. */
const PAIRS = isBerth
  ? [['berth', 'berth']]
  : [
      ['docker', 'berth'],
      ['berth', 'docker'],
    ];

/** Both programs run in the sandbox's network namespace, where the registries listen. */
const HELPERS = `
  writer() { nsenter -t $SANDBOX_PID -n $WRITER "$@"; }
  reader() { nsenter -t $SANDBOX_PID -n $READER "$@"; }`;

describe.each(PAIRS)('files that %s writes and %s reads', (writer, reader) => {
  const programs = { berth, docker: cli };
  const run = (script) => sh(`${HELPERS}\n${script}`, { WRITER: programs[writer], READER: programs[reader] });

  dropIn('an exported context keeps its description, metadata, endpoints and TLS files', async () => {
    const output = await run(`
      quiet openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -keyout key.pem -out cert.pem
      quiet writer context create full --description 'é <b>' \\
        --docker host=tcp://127.0.0.1:2376,ca=cert.pem,cert=cert.pem,key=key.pem,skip-tls-verify=true
      sed -i 's/"Metadata":{/&"otel":{"b":1,"a":2},/; s/"Endpoints":{/&"other":{"Z":1,"A":2},/' $DOCKER_CONFIG/contexts/meta/*/meta.json
      quiet writer context export full; quiet reader context import from-file full.dockercontext
      writer context export full - | quiet reader context import from-pipe -
      for name in full from-file from-pipe; do
        reader context inspect $name | grep -vE '"Name"|Path"' | tr -d ' \\n'; echo
        tls=$(reader context inspect -f '{{.Storage.TLSPath}}' $name)/docker
        cmp cert.pem $tls/ca.pem; cmp cert.pem $tls/cert.pem; cmp key.pem $tls/key.pem
      done`);
    const context = {
      Metadata: { Description: 'é<b>', otel: { a: 2, b: 1 } },
      Endpoints: { docker: { Host: 'tcp://127.0.0.1:2376', SkipTLSVerify: true }, other: { A: 2, Z: 1 } },
      TLSMaterial: { docker: ['ca.pem', 'cert.pem', 'key.pem'] },
      Storage: {},
    };
    expect(output).toBe(`${JSON.stringify([context]).replace('<b>', '\\u003cb\\u003e')}\n`.repeat(3));
  });

  dropIn('a manifest list keeps every annotation, and is pushed with the same digest', async () => {
    const output = await run(`R=127.0.0.1:5000
      for name in app:one other:two; do docker tag busybox $R/$name; quiet docker push $R/$name; done
      quiet writer manifest create --insecure $R/app $R/app:one $R/other:two
      writer manifest annotate --os linux --arch arm --variant v7 --os-version '1<2' --os-features a,b $R/app $R/other:two
      writer manifest push $R/app >written; reader manifest push $R/app | cmp - written
      reader manifest inspect $R/app`);
    expect(JSON.parse(output).manifests[1].platform).toEqual({
      architecture: 'arm',
      os: 'linux',
      'os.version': '1<2',
      'os.features': ['a', 'b'],
      variant: 'v7',
    });
  });

  dropIn('config.json keeps every setting, and its login and current context work', async () => {
    const original = `${process.cwd()}/test/support/written-by-docker/config.json`;
    const output = await run(`R=127.0.0.1:5001; mkdir $DOCKER_CONFIG; cp ${original} $DOCKER_CONFIG
      quiet writer context create bare --docker host=unix://$SANDBOX/docker.sock
      quiet writer logout $R; quiet writer context use default
      echo 'p???~~~:x' | quiet writer login -u tester --password-stdin $R
      unset DOCKER_HOST; quiet writer context use bare
      [ "$(reader context show)" = bare ] || exit
      reader tag busybox $R/app; status quiet reader push $R/app
      node -e 'assert.deepEqual(...process.argv.slice(1).map((path) => require(path)))' ${original} $DOCKER_CONFIG/config.json`);
    expect(output).toBe('[exit 0]\n');
  });

  dropIn('saved images keep their tags, layers and settings', async () => {
    const output = await run(`
      quiet docker run --name seed busybox touch /added; quiet docker commit -c 'LABEL a=b' seed one:1; docker tag one:1 one:2
      quiet docker commit seed two; quiet docker rm seed
      describe() { docker inspect -f '{{.Id}} {{.RepoTags}} {{.RootFS}} {{.Config.Labels}}' one:1 two; }; describe >before
      writer save -o saved.tar one:1 one:2 two; writer save one:1 one:2 two | gzip >saved.tgz
      quiet docker rmi one:1 one:2 two; reader load -q -i saved.tar | sort; describe | cmp - before
      quiet docker rmi one:1 one:2 two; quiet reader load <saved.tgz; describe | cmp - before`);
    expect(output).toBe('Loaded image: one:1\nLoaded image: one:2\nLoaded image: two:latest\n');
  });
});
