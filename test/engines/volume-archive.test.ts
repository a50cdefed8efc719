import { expect } from 'vitest';
import { addition, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox();

const FILL = `docker run --rm -v old:/d busybox sh -c '
  mkdir /d/sub; head -c 3000000 /dev/urandom >/d/sub/f; chown 300000:7 /d/sub/f; chmod 640 /d/sub/f
  ln -s sub/f /d/link; ln /d/sub/f /d/hard; chown 999:999 /d; chmod 700 /d'`;
const LEFT = 'echo left: $(docker ps -aq | wc -l) $(docker images -aq | wc -l) $(docker volume ls -q)';

addition('export and import preserve owners, modes and links, and need no image', async () => {
  const output = await sh(`
    ${FILL}; quiet docker rmi busybox
    docker volume export old -o v.tar; docker volume import new v.tar
    docker volume export old | gzip | docker volume import zipped -; ${LEFT}
    docker run -q --rm -v old:/old -v new:/new -v zipped:/zipped busybox sh -c '
      for d in new zipped; do cd /$d; echo $(stat -c "%u:%g %a %h," . sub/f) $(readlink link); cmp sub/f /old/sub/f; done'
  `);
  expect(output).toMatchInlineSnapshot(`
    "new
    zipped
    left: 0 0 new old zipped
    999:999 700 3, 300000:7 640 2, sub/f
    999:999 700 3, 300000:7 640 2, sub/f
    "
  `);
});

addition('import refuses a volume that has files, unless --force is given', async () => {
  const output = await sh(`
    ${FILL}; echo x >added; tar cf v.tar added; quiet docker volume create empty
    status docker volume import old v.tar; docker volume import empty v.tar; docker volume import --force old v.tar
    docker volume export old | tar t | sort | xargs
  `);
  expect(output).toMatchInlineSnapshot(`
    "volume old already has files; --force unpacks the archive over them
    [exit 1]
    empty
    old
    ./ ./added ./hard ./link ./sub/ ./sub/f
    "
  `);
});

addition('bad input creates no volume, and leaves nothing behind', async () => {
  const output = await sh(`
    ${FILL}; docker volume export old | head -c 1000000 >cut.tar; gzip <cut.tar | head -c 500000 >cut.tgz; echo text >text; : >empty
    for file in cut.tar cut.tgz; do fails_with 'cut short' docker volume import new $file; done
    for file in text empty; do fails_with 'not a tar archive' docker volume import new $file; done
    fails_with 'absent: no such file' docker volume import new absent
    fails_with 'is empty' docker volume import '' cut.tar; fails_with 'no such volume' docker volume export nonesuch
    ${LEFT}
  `);
  expect(output).toBe(`${'[exit 1]\n'.repeat(7)}left: 0 1 old\n`);
});

addition('Ctrl-C leaves nothing behind', async () => {
  const output = await sh(`
    ${FILL}; docker volume export old | head -c 1000000 >cut.tar; mkfifo in out; exec 3<>in 4<>out; cat cut.tar >in &
    for line in 'import new in' 'export old -o out'; do
      docker volume $line & eventually 'docker ps -aq | grep .'; kill -INT $!; status wait $!
    done; ${LEFT}
  `);
  expect(output).toBe('[exit 130]\n[exit 130]\nleft: 0 1 old\n');
});

addition('export names the running containers that can write to the volume', async () => {
  const output = await sh(`
    idle writer -v data:/d; idle reader -v data:/d:ro; idle frozen -v data:/d; idle other -v more:/d; quiet docker pause frozen
    docker volume export data -o v.tar; quiet docker rm -f writer; echo then; docker volume export data -o v.tar`);
  expect(output).toMatch(/^WARNING: the running container writer can write to volume data, .*\nthen\n$/);
});

addition('export fails when a file of zeros is truncated while it is being read', async () => {
  const output = await sh(`
    idle db -v data:/d; docker exec db truncate -s 64M /d/journal
    docker volume export data 2>said | { head -c 100000; docker exec db truncate -s 0 /d/journal; cat; } >v.tar
    echo \${PIPESTATUS[0]}; tail -n 1 said`);
  expect(output).toBe('1\nunexpected EOF: the archive is cut short in the middle of "./journal"\n');
});

addition('import into a tmpfs volume works only while a running container has it mounted', async () => {
  const output = await sh(`
    echo rows >table; tar cf v.tar table; quiet docker volume create -o type=tmpfs -o device=tmpfs memory
    quiet docker create -v memory:/d busybox; status docker volume import memory v.tar
    idle user -v memory:/d:ro; docker volume import memory v.tar; docker exec user cat /d/table`);
  expect(output).toMatch(
    /^volume memory is a tmpfs that no running container has mounted.*\n\[exit 1\]\nmemory\nrows\n$/,
  );
});

addition('import --force validates a file first, and warns when a stream fails partway', async () => {
  const output = await sh(`
    echo old >first; tar c first | quiet docker volume import data -; echo new >first; head -c 2M /dev/zero >second
    tar c first second | head -c 1000000 >cut.tar; gzip <cut.tar >cut.tgz; first() { docker volume export data | tar xO ./first; }
    for file in cut.tar cut.tgz; do status docker volume import -f data $file; first; done
    cat cut.tar | status docker volume import -f data -`);
  const cause = 'unexpected EOF: the archive is cut short in the middle of "second"\n';
  expect(output).toBe(
    `${cause}Nothing was written to volume data.\n[exit 1]\nold\n`.repeat(2) +
      `${cause}The import stopped partway, so volume data may be partly changed, and a file in it may be incomplete.\n[exit 1]\n`,
  );
});

addition('import accepts GNU tar archives with sparse files, labels and incremental entries', async () => {
  const output = await sh(`
    mkdir src; truncate -s 1M src/disk; echo middle >>src/disk; truncate -s 2M src/disk; ln src/disk src/hard
    for options in '-H gnu -S -V label' '-H gnu -g snapshot' '-H posix -S --pax-option comment=x' '-H posix --sparse-version 0.0'; do
      tar $options -C src -c . | quiet docker volume import data -
      mkdir out; docker volume export data | tar -C out -x; diff -r src out && stat -c %h out/disk; rm -r out; quiet docker volume rm data
    done`);
  expect(output).toBe('2\n'.repeat(4));
});
