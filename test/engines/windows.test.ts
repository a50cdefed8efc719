import { createHash } from 'node:crypto';
import { expect } from 'vitest';
import { useSandbox } from '../support/sandbox.ts';
import { useWine } from '../support/wine.ts';

const { cmd, onWindows } = useWine(useSandbox());

const DATA = createHash('shake256', { outputLength: 1 << 20 }).digest();
const SUM = createHash('md5').update(DATA).digest('hex');

onWindows('binary data passes through files and pipes', async () => {
  const script = `berth run --rm -i busybox cat <data >copy
    berth run --rm -i busybox cat <copy | berth run --rm -i busybox md5sum`;
  expect(await cmd(script, { data: DATA })).toBe(`${SUM}  -\n`);
});

onWindows('exec and logs give output and exit codes', async () => {
  const script = `berth run -d --init --name one busybox sh -c "echo started; sleep 300" >NUL
    berth exec -i one sh -c "md5sum; exit 3" <data
    echo exit %ERRORLEVEL%
    berth logs one`;
  expect(await cmd(script, { data: DATA })).toBe(`${SUM}  -\nexit 3\nstarted\n`);
});

onWindows('cp takes drives and backslashes, and replaces a read-only file', async () => {
  const script = `berth run -d --init --name one busybox sleep 300 >NUL
    berth cp %CD%\\tree\\. one:\\tmp\\in
    berth exec one chmod 444 /tmp/in/sub/a.txt
    berth cp one:\\tmp\\in\\sub out\\
    berth cp one:/tmp/in/sub/a.txt %CD%\\out
    type out\\a.txt
    dir /b out`;
  expect(await cmd(script, { 'tree/sub/a.txt': 'text\n' })).toBe('text\na.txt\n');
});

onWindows('cp goes on after what Windows cannot hold, and reports it', async () => {
  const script = `berth run --name one -w /d busybox sh -c "ln -s z a; touch b:c z; mkfifo f"
    berth cp one:/d out
    echo exit %ERRORLEVEL%
    dir /b out`;
  expect((await cmd(script)).replace(/(symlink to "z").*/, '$1')).toBe(
    `skipped "d/a": cannot create a symlink to "z"
skipped "d/b:c": Windows does not allow ":" in a name
skipped "d/f": Windows has no FIFOs or device files
3 files could not be copied; everything else was copied
exit 1
z
`,
  );
});

onWindows('save replaces a file that load then reads', async () => {
  const script = `berth save -o sub\\image.tar busybox
    berth load -i sub\\image.tar
    berth save -o NUL busybox
    dir /b sub`;
  expect(await cmd(script, { 'sub/image.tar': 'old' })).toBe('Loaded image: busybox:latest\nimage.tar\n');
});

onWindows('build reads a Dockerfile and a .dockerignore with backslashes', async () => {
  const files = {
    'app/sub/Dockerfile': 'FROM busybox\r\nCOPY . /app\r\n',
    'app/.dockerignore': 'sub\\secret\r\n',
    'app/sub/secret': '',
  };
  const script = `berth build -q -t built -f app\\sub\\Dockerfile --iidfile id app\\ >NUL 2>said || type said
    berth run --rm built ls /app/sub`;
  expect(await cmd(script, files)).toBe('Dockerfile\n');
});

onWindows('a helper may be a batch file, in a folder whose name is syntax to cmd.exe', async () => {
  const files = {
    'config/config.json': '{"credsStore":"batch"}',
    'a&b (x86)/docker-credential-batch.cmd': '@node helper.js %*',
    'docker-credential-batch.cmd': '@echo the one in the working directory ran 1>&2',
    'helper.js': `const [fs, action] = [require('fs'), process.argv[2]];
      if (action === 'store') fs.writeFileSync('stored', fs.readFileSync(0));
      else { console.log('credentials not found in native keychain'); process.exitCode = 1; }`,
    'registry.js': `const engine = require('http').createServer((_, reply) => reply.end('{"Status":"Login Succeeded"}'));
      engine.listen(0, '127.0.0.1', () => {
        const args = ['-H', '127.0.0.1:' + engine.address().port, 'login', '-u', 'me', '--password-stdin', 'r.invalid'];
        const child = require('child_process').spawn('berth', args, { stdio: ['pipe', 1, 2] });
        child.on('exit', process.exit).stdin.end('a&b%PATH%\\r\\n');
      });`,
  };
  const script = `set "PATH=.;%CD%\\a&b (x86);%PATH%"
    node registry.js
    type stored`;
  expect((await cmd(script, files)).trim()).toBe(
    'Login Succeeded\n{"ServerURL":"r.invalid","Username":"me","Secret":"a&b%PATH%"}',
  );
});

onWindows('no helper, ssh or git is taken from the working directory', async () => {
  const script = `for %%p in (docker-credential-x ssh git) do copy %PROGRAMS%\\node.exe %%p.exe >NUL
    berth pull r.invalid/image
    berth -H ssh://host.invalid ps
    berth build git://host.invalid/repository`;
  const said = await cmd(script, { 'config/config.json': '{"credHelpers":{"r.invalid":"x"}}' });
  expect(said).toContain('exec: "docker-credential-x": executable file not found');
  expect(said).toContain('cannot run ssh: no such file or directory');
  expect(said).toContain('git init failed: no such file or directory');
});

onWindows('run ends with its container while stdin stays open, and when its reader leaves', async () => {
  const parent = `const { spawn } = require('child_process');
    const start = (...args) => spawn('berth', ['run', '--rm', '-i', 'busybox', ...args], { stdio: ['pipe', 'pipe', 2] });
    start('sh', '-c', 'exit 3').on('exit', (code) => {
      console.log('exit ' + code);
      const { stdout } = start('yes').on('exit', (code) => console.log('exit ' + code));
      stdout.once('data', () => stdout.destroy());
    });`;
  expect(await cmd('node parent.js', { 'parent.js': parent })).toBe('exit 3\nexit 141\n');
});

onWindows('a context is exported, imported, chosen and removed', async () => {
  const script = `berth context create one --docker host=%DOCKER_HOST% >NUL 2>&1
    berth context export one one.tar 2>NUL
    berth context import two one.tar 2>NUL
    berth context use two 2>NUL
    berth context rm one
    berth context ls -q 2>NUL
    berth --context two version -f {{.Server.Os}}`;
  expect(await cmd(script)).toBe('two\ntwo\none\ndefault\ntwo\nlinux\n');
});

onWindows('a context reaches the engine through a named pipe', async () => {
  const relay = `const net = require('net');
    net.createServer((client) => {
      const engine = net.connect(new URL(process.env.DOCKER_HOST).port, '127.0.0.1').on('error', () => client.destroy());
      client.on('error', () => engine.destroy()).pipe(engine).pipe(client);
    }).listen('//./pipe/relay'.replaceAll('/', '\\\\'), () =>
      require('child_process').spawn('cmd', ['/c', 'piped.cmd'], { stdio: 'inherit' }).on('exit', process.exit));`;
  const piped = `@echo off
    set DOCKER_HOST=
    set DOCKER_CONTEXT=piped
    berth context create piped --docker host=npipe:////./pipe/relay >NUL 2>&1
    berth run --name one busybox echo hello
    berth cp data one:/data
    berth cp one:/data copy
    berth run --rm -i busybox sh -c "head -c ${DATA.length} | md5sum" <copy
    berth -H npipe:////./pipe/absent ps 2>NUL || echo absent`;
  expect(await cmd('node relay.js', { 'relay.js': relay, 'piped.cmd': piped, data: DATA })).toBe(
    `hello\n${SUM}  -\nabsent\n`,
  );
});

/** node.exe stands in for a plugin: it runs the file that its first argument names. */
const INSTALL_PLUGIN =
  'mkdir config\\cli-plugins\ncopy %PROGRAMS%\\node.exe config\\cli-plugins\\docker-hello.exe >NUL';
const METADATA = { 'docker-cli-plugin-metadata': `console.log('{"SchemaVersion":"0.1.0","Vendor":"test"}')` };

onWindows('a plugin can run the binary and the launcher, and gives its exit code', async () => {
  const hello = `const line = '"' + process.env.DOCKER_CLI_PLUGIN_ORIGINAL_CLI_COMMAND + '" version -f {{.Server.Os}}';
    console.log(process.argv[2], String(require('child_process').execSync(line)).trim());
    process.exitCode = 5;`;
  const script = `${INSTALL_PLUGIN}
    berth hello "a b"
    echo exit %ERRORLEVEL%
    node %PROGRAMS%\\berth.cjs hello launcher`;
  expect(await cmd(script, { ...METADATA, hello })).toBe('a b linux\nexit 5\nlauncher linux\n');
});
