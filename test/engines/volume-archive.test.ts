import { expect } from 'vitest';
import { addition, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox();

const FILL = `docker run --rm -v old:/d busybox sh -c '
  mkdir /d/sub; head -c 3000000 /dev/urandom >/d/sub/f; chown 300000:7 /d/sub/f; chmod 640 /d/sub/f
  ln -s sub/f /d/link; ln /d/sub/f /d/hard; chown 999:999 /d; chmod 700 /d'`;
const LEFT = 'echo left: $(docker ps -aq | wc -l) $(docker images -aq | wc -l) $(docker volume ls -q)';

addition('owners, modes and links arrive, with no image at hand', async () => {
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

addition('a volume that has files is refused unless forced', async () => {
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
    for file in cut.tar cut.tgz text empty absent; do fails docker volume import new $file; done
    fails docker volume import '' cut.tar; fails docker volume export nonesuch; ${LEFT}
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
