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
  image: (gigabytes) => `truncate -s ${gigabytes * GB} layer && tar c layer | docker import - large && rm layer
    docker save -o large.tar large`,
  tree: (count) => `${smallFiles('tree', count)}
    docker create --name filled busybox && docker cp tree filled:/tree`,
  context: (count) => `${smallFiles('context', count)}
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

const inspectJob = (count) => ({
  name: `inspect -f of ${count} containers`,
  needs: ['containers', count],
  line: `cli inspect -f '{{.State.Status}}' $(docker ps -aq)`,
  rounds: 41,
});

const removeJob = (count) => ({
  name: `rm of ${count} containers over ssh`,
  line: `names=$(seq -f gone%g ${count}); xargs -P4 -I{} docker create --name {} --network none busybox <<<$names >/dev/null
    ${overSsh} rm $names`,
  rounds: 3,
});

const imageJobs = (gigabytes) =>
  Object.entries({
    'save -o': 'sync; cli save -o out.tar large; wc -c out.tar; rm out.tar',
    'export -o':
      'id=$(docker create large none); sync; cli export -o out.tar $id; wc -c out.tar; rm out.tar; docker rm $id >/dev/null',
    'load -i': 'docker rmi large >/dev/null; sync; cli load -i large.tar',
  }).map(([verb, line]) => ({ name: `${verb} of ${gigabytes} GB`, needs: ['image', gigabytes], line, rounds: 7 }));

/** The copies stay until the end, since a file system may be slow to reuse the inodes of files that were just deleted. */
const copyJobs = (count) =>
  Object.entries({
    out: 'copy=$(mktemp -d -p .)/tree; sync; cli cp filled:/tree $copy; find $copy -type f | wc -l',
    in: 'id=$(docker create busybox); sync; cli cp tree $id:/tree; docker cp $id:/tree - | tar t | wc -l',
  }).map(([way, line]) => ({
    name: `cp of ${count.toLocaleString('en')} small files, ${way}`,
    needs: ['tree', count],
    line,
    rounds: 5,
  }));

const buildJob = (count) => ({
  name: `classic build context of ${count.toLocaleString('en')} files`,
  needs: ['context', count],
  line: "sync; DOCKER_BUILDKIT=0 cli build context | grep -c '^Successfully built'",
  rounds: 3,
});

/** `line` prints something by which the two outputs are compared. docker runs it without --direct. */
export const TIMED_JOBS = [
  { name: 'ps -q', line: 'cli ps -q', rounds: 61, againstEmpty: true },
  { name: '--version', line: 'cli --version >/dev/null', rounds: 61, againstEmpty: true },
  { name: 'run --help', line: 'cli run --help >/dev/null', rounds: 61, againstEmpty: true },
  { name: 'completing a flag', line: 'cli __completeNoDesc run --cap-a 2>/dev/null', rounds: 61, againstEmpty: true },
  { name: 'run --rm busybox true', line: 'cli run --rm busybox true', rounds: 21 },
  inspectJob(200),
  { name: 'run --rm over ssh', line: `${overSsh} run --rm busybox echo hi`, rounds: 7 },
  { name: 'exec over ssh', needs: ['idle'], line: `${overSsh} exec idle echo hi`, rounds: 7 },
  removeJob(40),
  ...toPipeAndFile('logs -t --tail 100000', 'logs -t --tail 100000 big', 15),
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
    rounds: 9,
  },
  {
    name: '1 GB through cp, in',
    needs: ['file'],
    line: 'sync; cli cp file box:/copy; docker cp box:/copy - | tar xO | cksum',
    rounds: 3,
  },
  ...imageJobs(1),
  ...copyJobs(50_000),
  buildJob(200_000),
];

export const MEMORY_JOBS = [
  { name: "10 GB through run's stdout", line: `cli ${produce(10 * GB)} | wc -c` },
  { name: "10 GB through run's stdin", line: `head -c ${10 * GB} /dev/zero | cli ${consume}` },
  { name: "1 GB through run's stdout, slow reader", line: `cli ${produce(GB)} | (sleep 10; wc -c)` },
  { name: 'logs of all, slow reader', needs: ['log'], line: 'cli logs big | (sleep 10; wc -c)' },
  { name: 'logs --direct of all, slow reader', needs: ['log'], line: 'cli logs --direct big | (sleep 5; wc -c)' },
  { name: 'logs of all, with prefixes', needs: ['log'], line: 'cli logs --direct --filter name=big | wc -c' },
];

/** Memory at ten times the sizes above. Their fixtures have the same names, so they get a run of their own. */
export const TENFOLD_JOBS = [
  inspectJob(2000),
  removeJob(400),
  ...imageJobs(10),
  ...copyJobs(500_000),
  buildJob(2_000_000),
];
