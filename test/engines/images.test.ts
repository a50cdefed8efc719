import { expect } from 'vitest';
import { addition, dropIn, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox();

dropIn('commit, tag, images, history, inspect, rmi and prune', async () => {
  const output = await sh(String.raw`
    quiet docker run --name one busybox touch /f
    docker commit -m note -c 'ENV A=1' one mine:v1; docker tag mine:v1 r.test/a/b
    docker images --format 'table {{.Repository}}\t{{.Tag}}' | sort; docker images -q mine
    docker history --format '{{.CreatedBy}}|{{.Comment}}' mine:v1; docker image inspect -f '{{.Config.Env}}' mine:v1
    docker rmi r.test/a/b mine:v1; fails docker tag busybox UPPER
    quiet docker commit one; docker image prune -f
  `);
  expect(output).toMatchInlineSnapshot(`
    "sha256:<id>
    REPOSITORY   TAG
    busybox      latest
    mine         v1
    r.test/a/b   latest
    <id>
    touch /f|note
    |Imported from -
    [PATH=/bin A=1]
    Untagged: r.test/a/b:latest
    Untagged: mine:v1
    Deleted: sha256:<id>
    Deleted: sha256:<id>
    [exit 1]
    Deleted Images:
    deleted: sha256:<id>
    deleted: sha256:<id>

    Total reclaimed space: 0B
    "
  `);
});

dropIn('save, load, export and import', async () => {
  const output = await sh(`
    docker tag busybox mine:v1; docker save -o a.tar mine:v1; docker save mine:v1 | gzip >b.tgz
    quiet docker rmi mine:v1; docker load -i a.tar; docker load -q <b.tgz
    fails docker save -o b.tgz none; gzip -t b.tgz
    quiet docker create --name one busybox; docker export one | docker import -c 'ENV A=1' - flat
    docker run --rm flat /bin/env | grep ^A=; ls -A
    terminal 'docker export one; echo $?'
  `);
  expect(output).toMatchInlineSnapshot(`
    "Loaded image: mine:v1
    Loaded image: mine:v1
    [exit 1]
    sha256:<id>
    A=1
    a.tar
    b.tgz
    cowardly refusing to save to a terminal. Use the -o flag or redirect
    1
    "
  `);
});

dropIn('login, push, pull and logout keep the rest of config.json', async () => {
  const output = await sh(`
    registry=127.0.0.1:5001; mkdir $DOCKER_CONFIG; echo '{"psFormat":"x"}' >real.json; ln -s ~/real.json $DOCKER_CONFIG/config.json
    docker tag busybox $registry/p; fails docker push -q $registry/p
    echo wrong | fails docker login -u tester --password-stdin $registry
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

dropIn('login prompts without echo, and hands the secret to a helper', async () => {
  const output = await sh(String.raw`
    mkdir $DOCKER_CONFIG; echo '{"credsStore":"test"}' >$DOCKER_CONFIG/config.json
    printf '#!/bin/sh\ncase $1 in store) cat >~/kept;; get) cat ~/kept 2>/dev/null || echo {};; esac\n' >../bin/docker-credential-test; chmod +x ../bin/*-test
    (eventually 'grep Password screen'; sleep 0.3; printf 'p???~~~:x\r'; sleep 1) | script -qfec 'docker login -u tester 127.0.0.1:5001 2>/dev/null' screen | grep -e Succ -e '~~~' | tr -d '\r'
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

dropIn('the classic builder takes arguments, targets, and reports a failing step', async () => {
  const output = await sh(String.raw`
    printf 'FROM busybox AS a\nARG V\nRUN echo $V >/v\nFROM a\nRUN exit 7\n' >Dockerfile
    fails docker build -q -t mine --build-arg V=7 --target a --iidfile id .; cat id; echo
    docker run --rm mine cat /v; fails docker build -q .; fails docker builder prune -f
  `);
  expect(output).toMatchInlineSnapshot(`
    "sha256:<id>
    [exit 0]
    sha256:<id>

    7
    [exit 7]
    Total reclaimed space: 0B
    [exit 0]
    "
  `);
});

dropIn('a build context follows .dockerignore, wherever the Dockerfile is', async () => {
  const output = await sh(String.raw`
    mkdir -p c/d c/s; touch c/a c/d/x c/d/keep c/s/y.o c/s/z.log c/t.log
    printf '/a\nd\n!d/keep\n**/*.o\n*.log\n' >c/.dockerignore; printf 'FROM busybox\nCOPY . /c\n' >outside
    files() { docker run --rm one find /c -type f | sort | xargs; }
    quiet docker build -t one -f outside c; files
    quiet docker build --compress -t one -f - c <outside; files
    tar cz outside -C c a | quiet docker build -t one -f outside -; files
    echo 'FROM busybox' | fails docker build -q -
  `);
  expect(output).toMatchInlineSnapshot(`
    "/c/.dockerignore /c/d/keep /c/s/z.log
    /c/.dockerignore /c/d/keep /c/s/z.log
    /c/a /c/outside
    sha256:<id>
    [exit 0]
    "
  `);
});

dropIn('a build context can come from a URL or a Git repository', async () => {
  const output = await sh(String.raw`
    mkdir -p repo/sub; printf 'FROM busybox\nCOPY f /f\n' >repo/sub/Dockerfile; echo content >repo/sub/f; tar cf context.tar -C repo/sub .
    git -C repo init -q -b main; git -C repo add .; git -C repo -c user.name=t -c user.email=t@t.test commit -qm one
    git clone -q --bare repo served.git; git -C served.git update-server-info
    node -e 's = http.createServer((q, r) => fs.readFile("." + q.url.split("?")[0], (e, d) => r.writeHead(e ? 404 : 200).end(d))).listen(0, "127.0.0.1", () => console.log(s.address().port))' >port &
    eventually 'test -s port'; site=http://127.0.0.1:$(cat port)
    for context in $site/context.tar $site/served.git#main:sub; do quiet docker build --no-cache -t one $context && docker run --rm one cat /f; done
    fails docker build $site/none; ls $TMPDIR | grep -c berth
  `);
  expect(output).toMatchInlineSnapshot(`
    "content
    content
    [exit 1]
    0
    "
  `);
});

dropIn('cp follows the rules of cp, in both directions', async () => {
  const output = await sh(String.raw`
    idle one; docker exec one sh -c 'mkdir -p /d/s; echo x >/d/s/é; chmod 640 /d/s/é; touch -d 2020-01-02 /d/s/é; ln /d/s/é /d/h; ln -s s/é /d/l'
    mkdir into flat; docker cp one:/d into; docker cp one:/d/. flat; docker cp one:/d renamed; docker cp -L one:/d/l followed; docker cp one:/d/l link
    find . -mindepth 1 ! -type d -printf '%p %y %m %n %l\n' | sort; date -r followed +%F
    docker cp one:/d - | tar t | wc -l; fails docker cp one:/d followed; fails docker cp one:/d/h absent/
    touch renamed/$(printf 'n%.0s' $(seq 150)); docker cp renamed one:/tmp; docker cp renamed/s/. one:/tmp/flat; tar c link | docker cp - one:/tmp
    docker exec one sh -c 'find /tmp ! -type d | sort | xargs stat -c "%n %F %a %h"' | cut -c1-40
  `);
  expect(output).toMatchInlineSnapshot(`
    "./flat/h f 640 2
    ./flat/l l 777 1 s/é
    ./flat/s/é f 640 2
    ./followed f 640 1
    ./into/d/h f 640 2
    ./into/d/l l 777 1 s/é
    ./into/d/s/é f 640 2
    ./link l 777 1 s/é
    ./renamed/h f 640 2
    ./renamed/l l 777 1 s/é
    ./renamed/s/é f 640 2
    2020-01-02
    5
    [exit 1]
    [exit 1]
    /tmp/flat/é regular file 640 1
    /tmp/link symbolic link 777 1
    /tmp/renamed/h regular file 640 2
    /tmp/renamed/l symbolic link 777 1
    /tmp/renamed/nnnnnnnnnnnnnnnnnnnnnnnnnnn
    /tmp/renamed/s/é regular file 640 2
    "
  `);
});

addition('images --tree lists images, with no colour off a terminal', async () => {
  const output = await sh(`
    docker images --tree 2>/dev/null | tail -n 2 | cut -c1-29 | cat -v
  `);
  expect(output).toMatchInlineSnapshot(`
    "IMAGE            ID
    busybox:latest   <id>
    "
  `);
});
