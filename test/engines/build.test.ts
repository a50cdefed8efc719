import { expect } from 'vitest';
import { dropIn, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox();

const STAGES = String.raw`printf 'FROM busybox AS a\nARG V\nRUN echo $V >/v\nFROM a\nRUN exit 7\n' >Dockerfile`;

const CONTEXT = String.raw`
  mkdir -p c/d c/s; touch c/a c/d/x c/d/keep c/s/y.o c/s/z.log c/t.log
  printf '/a\nd\n!d/keep\n**/*.o\n*.log\n' >c/.dockerignore; printf 'FROM busybox\nCOPY . /c\n' >outside
  files() { docker run --rm one find /c -type f | sort | xargs; }`;

const SITE = String.raw`
  mkdir -p repo/sub; printf 'FROM busybox\nCOPY f /f\n' >repo/sub/Dockerfile; echo content >repo/sub/f; tar cf context.tar -C repo/sub .
  git -C repo init -q -b main; git -C repo add .; git -C repo -c user.name=t -c user.email=t@t.test commit -qm one
  git clone -q --bare repo served.git; git -C served.git update-server-info
  node -e 's = http.createServer((q, r) => fs.readFile("." + q.url.split("?")[0], (e, d) => r.writeHead(e ? 404 : 200).end(d))).listen(0, "127.0.0.1", () => console.log(s.address().port))' >port &
  eventually 'test -s port'; test -s port || exit; site=http://127.0.0.1:$(cat port)`;

dropIn('build passes --build-arg on, and stops at the stage that --target names', async () => {
  const output = await sh(`
    ${STAGES}; quiet docker build -t mine --build-arg V=7 --target a .; docker run --rm mine cat /v
  `);
  expect(output).toBe('7\n');
});

dropIn("--iidfile writes the image's ID", async () => {
  const output = await sh(`
    ${STAGES}; quiet docker build -t mine --target a --iidfile id .; docker images -q --no-trunc mine | grep -cxf id
  `);
  expect(output).toBe('1\n');
});

dropIn('a quiet build prints only the ID', async () => {
  const output = await sh(`
    echo 'FROM busybox' | fails docker build -q -
  `);
  expect(output).toBe('sha256:<id>\n[exit 0]\n');
});

dropIn("a quiet build that fails shows its log, and exits with the step's code", async () => {
  const output = await sh(`
    ${STAGES}; status docker build -q . 2>log; grep -c 'Step 5/5' log
  `);
  expect(output).toBe('[exit 7]\n1\n');
});

dropIn('builder prune reports the reclaimed space', async () => {
  const output = await sh(`
    fails docker builder prune -f
  `);
  expect(output).toBe('Total reclaimed space: 0B\n[exit 0]\n');
});

dropIn('.dockerignore applies when the Dockerfile is outside the context', async () => {
  const output = await sh(`
    ${CONTEXT}; quiet docker build -t one -f outside c; files
  `);
  expect(output).toBe('/c/.dockerignore /c/d/keep /c/s/z.log\n');
});

dropIn('.dockerignore applies when the Dockerfile is on stdin and --compress is given', async () => {
  const output = await sh(`
    ${CONTEXT}; quiet docker build --compress -t one -f - c <outside; files
  `);
  expect(output).toBe('/c/.dockerignore /c/d/keep /c/s/z.log\n');
});

dropIn('a context can be an archive on stdin', async () => {
  const output = await sh(`
    ${CONTEXT}; tar cz outside -C c a | quiet docker build -t one -f outside -; files
  `);
  expect(output).toBe('/c/a /c/outside\n');
});

dropIn('an archive on stdin may be in the v7 format and lack its closing zero blocks', async () => {
  const output = await sh(`
    echo FROM busybox >Dockerfile; tar c --format=v7 Dockerfile | head -c 1024 | fails docker build -q -
  `);
  expect(output).toBe('sha256:<id>\n[exit 0]\n');
});

dropIn('file names that are not UTF-8 reach the image, even from a folder with such a name', async () => {
  const output = await sh(String.raw`
    mkdir $'caf\xe9'; cd $'caf\xe9'; touch $'a\xe8' $'a\xe9'; printf 'FROM busybox\nCOPY . /c\n' >Dockerfile
    quiet docker build -t one .; docker run --rm one find /c -name 'a*' | LC_ALL=C sort | cat -v
  `);
  expect(output).toBe('/c/aM-h\n/c/aM-i\n');
});

dropIn('a context can come from a URL', async () => {
  const output = await sh(`
    ${SITE}; quiet docker build -t one $site/context.tar; docker run --rm one cat /f
  `);
  expect(output).toBe('content\n');
});

dropIn('the build fails when its URL returns 404', async () => {
  const output = await sh(`
    ${SITE}; status docker build $site/none 2>log; grep -c 'with status 404 Not Found' log
  `);
  expect(output).toBe('[exit 1]\n1\n');
});

dropIn('a context can be a folder in a Git repository, and the clone is removed afterwards', async () => {
  const output = await sh(`
    ${SITE}; quiet docker build -t one $site/served.git#main:sub; docker run --rm one cat /f; ls $TMPDIR | grep -c berth
  `);
  expect(output).toBe('content\n0\n');
});
