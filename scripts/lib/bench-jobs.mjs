// What the benchmark runs. In each shell line `cli` is the program under test, and only its own time counts.
const GB = 1_000_000_000;

const smallFiles = (folder, count) => `seq -f ${folder}/%g 0 ${count / 1000 - 1} | xargs mkdir -p
  seq 0 ${count - 1} | awk '{ file = "${folder}/" int($1 / 1000) "/" $1; print >file; close(file) }'`;

/** Each is set up once, when a job first needs it. */
export const FIXTURES = {
  containers: (count) =>
    `seq $((${count} - $(docker ps -aq | wc -l))) | xargs -P4 -I{} docker create --network none busybox >/dev/null`,
  log: () => `docker run -d --name big busybox sh -c 'yes ${'x'.repeat(59)} | head -n 1000000' && docker wait big
    docker logs -t --tail 10000 big >last && head -n 1 last | cut -d' ' -f1 >since`,
  file: () => `head -c ${GB} /dev/zero >file && docker create --name box busybox && docker cp file box:/file`,
  image: () => `head -c ${GB} /dev/zero >layer && tar c layer | docker import - large && rm layer
    docker save -o large.tar large`,
  tree: () => `${smallFiles('tree', 50_000)}
    docker create --name filled busybox && docker cp tree filled:/tree`,
  context: () => `${smallFiles('context', 200_000)}
    printf 'FROM scratch\\nLABEL a=b\\n' >context/Dockerfile`,
  idle: () => 'docker run -d --name idle --network none busybox sleep 1d',
};

const produce = (bytes) =>
  `run --rm --log-driver none busybox dd if=/dev/zero bs=1000000 count=${bytes / 1e6} status=none`;
const consume = 'run --rm -i --log-driver none busybox wc -c';

const overSsh = 'LOGIN_DELAY=0.3 cli -H ssh://box';

const toPipeAndFile = (name, args, rounds) => [
  { name: `${name}, to a pipe`, needs: ['log'], line: `cli ${args} | cksum`, rounds },
  { name: `${name}, to a file`, needs: ['log'], line: `cli ${args} >lines; cksum lines`, rounds },
];

/** `line` prints something by which the two outputs are compared. docker runs it without --direct. */
export const TIMED_JOBS = [
  { name: 'ps -q', line: 'cli ps -q', rounds: 61, againstEmpty: true },
  { name: '--version', line: 'cli --version >/dev/null', rounds: 61, againstEmpty: true },
  { name: 'run --help', line: 'cli run --help >/dev/null', rounds: 61, againstEmpty: true },
  { name: 'completing a flag', line: 'cli __completeNoDesc run --cap-a 2>/dev/null', rounds: 61, againstEmpty: true },
  { name: 'run --rm busybox true', line: 'cli run --rm busybox true', rounds: 21 },
  {
    name: 'inspect -f of 200 containers',
    needs: ['containers', 200],
    line: `cli inspect -f '{{.State.Status}}' $(docker ps -aq)`,
    rounds: 21,
  },
  { name: 'run --rm over ssh', line: `${overSsh} run --rm busybox echo hi`, rounds: 7 },
  { name: 'exec over ssh', needs: ['idle'], line: `${overSsh} exec idle echo hi`, rounds: 7 },
  {
    name: 'rm of 40 containers over ssh',
    line: `names=$(seq -f gone%g 40); xargs -P4 -I{} docker create --name {} --network none busybox <<<$names >/dev/null
      ${overSsh} rm $names`,
    rounds: 3,
  },
  ...toPipeAndFile('logs -t --tail 100000', 'logs -t --tail 100000 big', 5),
  ...toPipeAndFile('logs of all', 'logs big', 3),
  {
    name: 'logs --direct -t --tail 100000, to a pipe',
    needs: ['log'],
    line: 'cli logs --direct -t --tail 100000 big | cksum',
    rounds: 7,
  },
  {
    name: 'logs --direct --since, last 1%, to a pipe',
    needs: ['log'],
    line: 'cli logs --direct --since $(cat since) big | cksum',
    rounds: 3,
  },
  { name: "1 GB through run's stdout", line: `cli ${produce(GB)} | cksum`, rounds: 3 },
  { name: "1 GB through run's stdin", line: `head -c ${GB} /dev/zero | cli ${consume}`, rounds: 3 },
  {
    name: '1 GB through cp, out',
    needs: ['file'],
    line: 'rm -f copy; sync; cli cp box:/file copy; cksum copy',
    rounds: 3,
  },
  {
    name: '1 GB through cp, in',
    needs: ['file'],
    line: 'sync; cli cp file box:/copy; docker cp box:/copy - | tar xO | cksum',
    rounds: 3,
  },
  {
    name: 'save -o of 1 GB',
    needs: ['image'],
    line: 'sync; cli save -o out.tar large; wc -c out.tar; rm out.tar',
    rounds: 3,
  },
  {
    name: 'export -o of 1 GB',
    needs: ['image'],
    line: 'id=$(docker create large none); sync; cli export -o out.tar $id; wc -c out.tar; rm out.tar; docker rm $id >/dev/null',
    rounds: 3,
  },
  {
    name: 'load -i of 1 GB',
    needs: ['image'],
    line: 'docker rmi large >/dev/null; sync; cli load -i large.tar',
    rounds: 3,
  },
  {
    name: 'cp of 50,000 small files, out',
    needs: ['tree'],
    line: 'rm -rf copies; sync; cli cp filled:/tree copies; find copies -type f | wc -l',
    rounds: 3,
  },
  {
    name: 'cp of 50,000 small files, in',
    needs: ['tree'],
    line: 'id=$(docker create busybox); sync; cli cp tree $id:/tree; docker cp $id:/tree - | tar t | wc -l; docker rm $id >/dev/null',
    rounds: 3,
  },
  {
    name: 'classic build context of 200,000 files',
    needs: ['context'],
    line: "sync; DOCKER_BUILDKIT=0 cli build context | grep -c '^Successfully built'",
    rounds: 1,
  },
];

export const MEMORY_JOBS = [
  { name: "10 GB through run's stdout", line: `cli ${produce(10 * GB)} | wc -c` },
  { name: "10 GB through run's stdin", line: `head -c ${10 * GB} /dev/zero | cli ${consume}` },
  { name: "1 GB through run's stdout, slow reader", line: `cli ${produce(GB)} | (sleep 10; wc -c)` },
  { name: 'logs of all, slow reader', needs: ['log'], line: 'cli logs big | (sleep 10; wc -c)' },
  { name: 'logs --direct of all, slow reader', needs: ['log'], line: 'cli logs --direct big | (sleep 5; wc -c)' },
  { name: 'logs of all, with prefixes', needs: ['log'], line: 'cli logs --direct --filter name=big | wc -c' },
];
