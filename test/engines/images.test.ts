import { expect } from 'vitest';
import { addition, dropIn, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox();

const COMMITTED = `quiet docker run --name one busybox touch /f; quiet docker commit -m note -c 'ENV A=1' one mine:v1`;

dropIn('commit prints the ID, and applies its changes', async () => {
  const output = await sh(`
    quiet docker create --name one busybox; docker commit -c 'ENV A=1' one mine; docker image inspect -f '{{.Config.Env}}' mine
  `);
  expect(output).toBe('sha256:<id>\n[PATH=/bin A=1]\n');
});

dropIn('history shows each layer with its comment', async () => {
  const output = await sh(`
    ${COMMITTED}; docker history --format '{{.CreatedBy}}|{{.Comment}}' mine:v1
  `);
  expect(output).toBe('touch /f|note\n|Imported from -\n');
});

dropIn('images lists a new tag', async () => {
  const output = await sh(String.raw`
    docker tag busybox r.test/a/b; docker images --format 'table {{.Repository}}\t{{.Tag}}' | sort
  `);
  expect(output).toBe('REPOSITORY   TAG\nbusybox      latest\nr.test/a/b   latest\n');
});

dropIn('images -q accepts a repository name', async () => {
  const output = await sh(`
    ${COMMITTED}; docker images -q mine
  `);
  expect(output).toBe('<id>\n');
});

dropIn('tag refuses a name in upper case', async () => {
  const output = await sh(`
    fails_with 'must be lowercase' docker tag busybox UPPER
  `);
  expect(output).toBe('[exit 1]\n');
});

dropIn('rmi deletes an image when its last tag is removed', async () => {
  const output = await sh(`
    ${COMMITTED}; docker tag mine:v1 r.test/a/b; docker rmi r.test/a/b mine:v1
  `);
  expect(output).toBe('Untagged: r.test/a/b:latest\nUntagged: mine:v1\nDeleted: sha256:<id>\nDeleted: sha256:<id>\n');
});

dropIn('image prune deletes an image without a tag', async () => {
  const output = await sh(`
    quiet docker run --name one busybox touch /f; quiet docker commit one; docker image prune -f
  `);
  expect(output).toBe('Deleted Images:\ndeleted: sha256:<id>\ndeleted: sha256:<id>\n\nTotal reclaimed space: 0B\n');
});

dropIn('an image is saved to a file, and loaded from it', async () => {
  const output = await sh(`
    docker tag busybox mine:v1; docker save -o a.tar mine:v1; quiet docker rmi mine:v1; docker load -i a.tar; ls -A
  `);
  expect(output).toBe('Loaded image: mine:v1\na.tar\n');
});

dropIn('an image is saved to stdout, and loaded from stdin', async () => {
  const output = await sh(`
    docker save busybox | gzip >b.tgz; docker load <b.tgz
  `);
  expect(output).toBe('Loaded image: busybox:latest\n');
});

dropIn('load -q shows no progress on a terminal', async () => {
  const output = await sh(`
    ${COMMITTED}; docker save -o a.tar mine:v1; quiet docker rmi mine:v1; terminal 'docker load -q -i a.tar'
  `);
  expect(output).toBe('Loaded image: mine:v1\n');
});

dropIn('a failed save keeps the old file, and leaves no temporary file', async () => {
  const output = await sh(`
    echo old >out; fails_with 'reference does not exist|No such image' docker save -o out none; cat out; ls -A
  `);
  expect(output).toBe('[exit 1]\nold\nout\n');
});

dropIn("a container's export can be imported and run", async () => {
  const output = await sh(`
    quiet docker create --name one busybox; docker export one | docker import -c 'ENV A=1' - flat
    docker run --rm flat /bin/env | grep ^A=
  `);
  expect(output).toBe('sha256:<id>\nA=1\n');
});

dropIn('export refuses to write to a terminal', async () => {
  const output = await sh(`
    quiet docker create --name one busybox; terminal 'docker export one; echo $?'
  `);
  expect(output).toBe('cowardly refusing to save to a terminal. Use the -o flag or redirect\n1\n');
});

dropIn('login, push, pull and logout keep the rest of config.json', async () => {
  const output = await sh(`
    registry=127.0.0.1:5001; mkdir $DOCKER_CONFIG; echo '{"psFormat":"x"}' >real.json; ln -s ~/real.json $DOCKER_CONFIG/config.json
    docker tag busybox $registry/p; fails_with 'no basic auth credentials' docker push -q $registry/p
    echo wrong | fails_with '401 Unauthorized' docker login -u tester --password-stdin $registry
    echo 'p???~~~:x' | fails docker login -u tester --password-stdin $registry
    docker push -q $registry/p; quiet docker rmi $registry/p; docker pull -q $registry/p
    docker logout $registry; cat real.json; test -L $DOCKER_CONFIG/config.json
  `);
  expect(output).toMatchInlineSnapshot(`
    "[exit 1]
    [exit 1]
    Login Succeeded
    [exit 0]
    127.0.0.1:5001/p:latest
    127.0.0.1:5001/p:latest
    Removing login credentials for 127.0.0.1:5001
    {
    	"auths": {},
    	"psFormat": "x"
    }"
  `);
});

dropIn('login does not echo the password, and gives it to the credential helper', async () => {
  const output = await sh(String.raw`
    mkdir $DOCKER_CONFIG; echo '{"credsStore":"test"}' >$DOCKER_CONFIG/config.json
    printf '#!/bin/sh\ncase $1 in store) cat >~/kept;; get) cat ~/kept 2>/dev/null || echo {};; esac\n' >../bin/docker-credential-test; chmod +x ../bin/*-test
    echo_is_off() { stty -a -F $(cat device) | grep -w -e -echo; }
    (eventually 'grep Password screen && echo_is_off'; printf 'p???~~~:x\r'; eventually 'test -e over') |
      script -qfec 'tty >device; docker login -u tester 127.0.0.1:5001 2>/dev/null; touch over' screen | grep -e Succ -e '~~~' | tr -d '\r'
    grep -c '~~~' kept $DOCKER_CONFIG/config.json
    docker tag busybox 127.0.0.1:5001/h; docker push -q 127.0.0.1:5001/h
  `);
  expect(output).toMatchInlineSnapshot(`
    "Login Succeeded
    kept:1
    <root>/config/config.json:0
    127.0.0.1:5001/h:latest
    "
  `);
});

addition('images --tree prints no colours when stdout is not a terminal', async () => {
  const output = await sh(`
    docker images --tree 2>/dev/null | tail -n 2 | cut -c1-29 | cat -v
  `);
  expect(output).toMatchInlineSnapshot(`
    "IMAGE            ID
    busybox:latest   <id>
    "
  `);
});
