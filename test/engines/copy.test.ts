import { expect } from 'vitest';
import { addition, dropIn, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox();

const TREE = String.raw`
  idle one; docker exec one sh -c 'mkdir -p /d/s; echo x >/d/s/é; chmod 640 /d/s/é; touch -d 2020-01-02 /d/s/é; ln /d/s/é /d/h; ln -s s/é /d/l'
  files() { find . -mindepth 1 ! -type d -printf '%p %y %m %n %l\n' | sort; }`;

/** Names and link targets that are long, or not UTF-8, or both. */
const ODD_NAMES = String.raw`
  idle one; long=$(printf 'n%.0s' $(seq 200)); mkdir -p d/$'\xff'/$long/$long; cd d
  echo 1 >$'a\xe8'; echo 2 >$'a\xe9'; ln $'a\xe9' $'\xff/h\xe9'; ln -s $'to\xe9' link; ln -s $long/$long$'\xe9' long; mkfifo $'p\xe9'; cd ..
  listing() { (cd $1; find . -printf '%p %y %n %l\n' | LC_ALL=C sort; cat a*); }`;

dropIn('a folder is copied into an existing folder, with its modes and links', async () => {
  const output = await sh(`
    ${TREE}; mkdir into; docker cp one:/d into; files
  `);
  expect(output).toBe('./into/d/h f 640 2\n./into/d/l l 777 1 s/é\n./into/d/s/é f 640 2\n');
});

dropIn('a folder is copied to a destination that does not exist yet, under that name', async () => {
  const output = await sh(`
    ${TREE}; docker cp one:/d renamed; ls renamed
  `);
  expect(output).toBe('h\nl\ns\n');
});

dropIn('"folder/." copies only the contents of the folder', async () => {
  const output = await sh(`
    ${TREE}; docker cp one:/d/. .; ls
  `);
  expect(output).toBe('h\nl\ns\n');
});

dropIn('a link is followed only with -L', async () => {
  const output = await sh(`
    ${TREE}; docker cp -L one:/d/l followed; docker cp one:/d/l link; files
  `);
  expect(output).toBe('./followed f 640 1\n./link l 777 1 s/é\n');
});

dropIn('a file keeps its modification time', async () => {
  const output = await sh(`
    ${TREE}; docker cp one:/d/h .; date -r h +%F
  `);
  expect(output).toBe('2020-01-02\n');
});

dropIn('"-" as the destination writes a tar archive to stdout', async () => {
  const output = await sh(`
    ${TREE}; docker cp one:/d - | tar t | wc -l
  `);
  expect(output).toBe('5\n');
});

dropIn('"-" as the source reads a tar archive from stdin', async () => {
  const output = await sh(`
    idle one; echo x >f; tar c f | docker cp - one:/tmp; docker exec one cat /tmp/f
  `);
  expect(output).toBe('x\n');
});

dropIn('a local folder is copied into a container whole, or only its contents with "/."', async () => {
  const output = await sh(`
    idle one; mkdir d; touch d/f; docker cp d one:/tmp; docker cp d/. one:/tmp/flat; docker exec one find /tmp -type f | sort
  `);
  expect(output).toBe('/tmp/d/f\n/tmp/flat/f\n');
});

dropIn.each([
  ['one:/bin file', 'cannot copy directory'],
  ['one:/bin/busybox absent/', 'no such directory'],
  ['one:/bin absent/.', 'stat <root>/home/absent: no such file or directory'],
  ['file one:', 'no such directory'],
  ['file/ one:/tmp', 'not a directory'],
  ['absent/file one:/tmp', 'lstat <root>/home/absent: no such file or directory'],
  ['file one:/device', 'destination "one:/device" must be a directory or a regular file: got a device'],
])('cp %s is refused', async (words, message) => {
  expect(await sh(`idle one; docker exec one mknod /device c 1 3; touch file; status docker cp ${words}`)).toContain(
    `${message}\n[exit 1]\n`,
  );
});

dropIn('long and non-UTF-8 names are copied into a container unchanged', async () => {
  const output = await sh(`
    ${ODD_NAMES}; docker cp d one:/; mkdir back; docker export one | tar x -C back d; listing d | cmp - <(listing back/d) && echo same
  `);
  expect(output).toBe('same\n');
});

dropIn('long and non-UTF-8 names are copied out of a container unchanged', async () => {
  const output = await sh(`
    ${ODD_NAMES}; tar c d | docker cp - one:/; docker cp one:/d back; listing d | cmp - <(listing back) && echo same
  `);
  expect(output).toBe('same\n');
});

dropIn('cp works in a folder whose name is not UTF-8', async () => {
  const output = await sh(String.raw`
    idle one; mkdir $'caf\xe9'; cd $'caf\xe9'; echo x >f; docker cp f one:/; docker cp one:/f g; cat g
  `);
  expect(output).toBe('x\n');
});

dropIn('a relative path is resolved against $PWD, without following its symlinks', async () => {
  const output = await sh(`
    idle one; mkdir -p real/1; ln -s real/1 current; echo right >f; echo wrong >real/f; cd current
    docker cp ../f one:/; docker exec one cat /f
  `);
  expect(output).toBe('right\n');
});

dropIn('large user and group IDs are preserved', async () => {
  const output = await sh(`
    idle one; touch f; chown 1000680000:300000 f; docker cp f one:/; docker exec one stat -c %u:%g /f
  `);
  expect(output).toBe('1000680000:300000\n');
});

dropIn('a modification time far in the future is preserved in both directions', async () => {
  const output = await sh(`
    idle one; touch -d 2250-01-02 f; docker cp f one:/; docker cp one:/f g; date -r g +%F
  `);
  expect(output).toBe('2250-01-02\n');
});

addition('a modification time before 1970 is preserved when copying out of a container', async () => {
  const output = await sh(`
    idle one; docker exec one touch -d 1960-01-02 /f; docker cp one:/f .; date -r f +%F
  `);
  expect(output).toBe('1960-01-02\n');
});

addition('dropped capabilities are reported once', async () => {
  const output = await sh(`
    idle one; mkdir d; touch d/a d/b; setcap cap_net_raw=ep d/a cap_net_raw=ep d/b; tar c --xattrs --xattrs-include='*' d | docker cp - one:/
    status docker cp one:/d out 2>&1 | cut -d. -f1-2 | sed "s|$PWD||"
  `);
  expect(output).toBe(
    'WARNING: the extended attribute "security.capability" of "/out/a" and 1 more was not kept\n[exit 0]\n',
  );
});

addition('several sources are copied into a container, even if one of them fails', async () => {
  const output = await sh(`
    idle one; touch a b; status docker cp a none b one:/tmp; docker exec one ls /tmp
  `);
  expect(output).toBe('none: lstat <root>/home/none: no such file or directory\n[exit 1]\na\nb\n');
});

addition('several sources are copied out of a container, even if one of them fails', async () => {
  const output = await sh(`
    ${TREE}; fails_with 'Could not find the file /none' docker cp one:/d/h one:/none one:/d/s .; ls
  `);
  expect(output).toBe('[exit 1]\nh\ns\n');
});

addition.each([
  ['a b one:/tmp/new', 'must be an existing directory'],
  ['one:/bin/busybox one:/bin/sh a', 'must be an existing directory'],
  ['a b none:/tmp', 'No such container: none'],
  ['a - one:/tmp', '"-" cannot be used with several sources'],
  ['a one:/bin/sh one:/tmp', 'copying between containers is not supported'],
])('cp %s is refused and copies nothing', async (words, message) => {
  const output = await sh(`idle one; touch a b; status docker cp ${words}; docker exec one ls /tmp; cat a`);
  expect(output).toMatch(new RegExp(`${message}.*\\n\\[exit 1]\\n$`));
});
