import { expect } from 'vitest';
import { dropIn, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox();

dropIn("run keeps stdout and stderr separate, and exits with the container's code", async () => {
  const output = await sh(`
    status docker run --rm busybox sh -c 'echo out; echo err >&2; exit 3' 2>err
    cat err
  `);
  expect(output).toMatchInlineSnapshot(`
    "out
    [exit 3]
    err
    "
  `);
});

dropIn('run pulls a missing image, and prints the progress on stderr', async () => {
  const output = await sh(`
    quiet docker rmi busybox
    docker run --rm busybox echo hello 2>err
    grep -E '^(Unable|latest|Status)' err
  `);
  expect(output).toMatchInlineSnapshot(`
    "hello
    Unable to find image 'busybox:latest' locally
    latest: Pulling from library/busybox
    Status: Downloaded newer image for busybox:latest
    "
  `);
});

dropIn('--pull never does not pull a missing image', async () => {
  const output = await sh(`
    quiet docker rmi busybox; fails_with 'No such image' docker run --rm --pull never busybox true; quiet docker pull busybox
  `);
  expect(output).toBe('[exit 125]\n');
});

dropIn('--pull always pulls an image that is present', async () => {
  const output = await sh('docker run --rm --pull always busybox true 2>&1 | tail -n 1');
  expect(output).toBe('Status: Image is up to date for busybox:latest\n');
});

for (const [fault, args, code, error] of [
  ['an unknown flag', '--nope busybox', 125, 'unknown flag: --nope'],
  ['a missing network', '--network nowhere busybox', 125, 'network nowhere not found'],
  ['a missing image', '127.0.0.1:5000/none', 125, 'manifest unknown'],
  ['a program that cannot be run', 'busybox /etc', 126, 'permission denied|is a directory'],
  ['a missing program', 'busybox nope', 127, 'executable file not found'],
  ['a cidfile in a missing folder', '--cidfile /no/x busybox', 127, '/no/x: no such file or directory'],
]) {
  dropIn(`run exits ${code} for ${fault}, and leaves no container`, async () => {
    expect(await sh(`fails_with '${error}' docker run --rm ${args}; docker ps -aq`)).toBe(`[exit ${code}]\n`);
  });
}

dropIn('run -i passes binary data, and still reads output after stdin has ended', async () => {
  const output = await sh(`
    head -c 3000000 /dev/urandom >data
    docker run --rm -i busybox sh -c 'cat; sleep 0.3; echo late >&2' <data 2>err | cmp - data && cat err
  `);
  expect(output).toBe('late\n');
});

dropIn('run -i succeeds when the container does not read all of stdin', async () => {
  expect(await sh('yes | status docker run --rm -i busybox head -n 1')).toBe('y\n[exit 0]\n');
});

dropIn('run does not read stdin without -i', async () => {
  const output = await sh(String.raw`
    printf 'one\ntwo\n' | while read -r line; do docker run --rm busybox echo "$line"; done
  `);
  expect(output).toMatchInlineSnapshot(`
    "one
    two
    "
  `);
});

for (const version of ['', '1.40', '1.29', '1.24']) {
  dropIn(`run --rm returns only after the container is removed, on API ${version || 'latest'}`, async () => {
    const output = await sh(`
      DOCKER_API_VERSION=${version} status docker run --rm --name once busybox sh -c 'exit 3'; docker ps -aq
    `);
    expect(output).toBe('[exit 3]\n');
  });
}

dropIn('run forwards signals to the container', async () => {
  const output = await sh(`
    docker run --rm busybox sh -c 'trap "echo usr1" USR1; trap "exit 7" TERM; echo ready; while :; do sleep 0.1; done' >out &
    eventually 'grep ready out'; kill -USR1 $!
    eventually 'grep usr1 out'; kill -TERM $!
    status wait $!
  `);
  expect(output).toMatchInlineSnapshot(`
    "[exit 7]
    "
  `);
});

dropIn("run -it passes on the terminal's size and keys, and restores the terminal after detaching", async () => {
  const output = await sh(String.raw`
    (eventually 'docker logs one | grep 100'; printf 'hi\r'; eventually 'docker logs one | grep got'; printf '\001d'; eventually 'test -e over') |
      terminal 'before=$(stty -g)
        docker run -it --name one --detach-keys ctrl-a,d busybox sh -c "stty size; read a; echo got \$a; cat"
        echo "exit $?"; [ "$before" = "$(stty -g)" ] && echo restored; touch over'
    state one
  `);
  expect(output).toMatchInlineSnapshot(`
    "30 100
    hi
    got hi
    exit 0
    restored
    /one running
    "
  `);
});

dropIn('run refuses -it without a terminal', async () => {
  expect(await sh('true | status docker run -it busybox')).toBe('the input device is not a TTY\n[exit 1]\n');
});

dropIn('create writes a cidfile, and does not overwrite an existing one', async () => {
  const output = await sh(`
    quiet docker create --cidfile a busybox; fails_with 'ID file found' docker create --cidfile a busybox; wc -c <a
  `);
  expect(output).toBe('[exit 1]\n64\n');
});

dropIn('create removes the cidfile when it fails', async () => {
  expect(await sh("fails_with 'No such image' docker create --cidfile b --pull never none; ls")).toBe('[exit 1]\n');
});

dropIn('run reads env files, label files and proxy settings, and flags override them', async () => {
  const output = await sh(String.raw`
    mkdir $DOCKER_CONFIG; echo '{"proxies":{"default":{"httpProxy":"http://p.test"}}}' >$DOCKER_CONFIG/config.json
    printf '\xef\xbb\xbfA="1" #x\r\n# note\nTERM\nUNSET\nB=old\nNODE_OPTIONS=--require=/none' >vars; printf 'a=1\nb=1\n' >labels
    docker run --name one --env-file vars -e B=new -e http_proxy=mine --label-file labels -l b=2 busybox env | grep -v ^HO | sort
    docker inspect -f '{{.Config.Labels}}' one
  `);
  expect(output).toMatchInlineSnapshot(`
    "A="1" #x
    B=new
    HTTP_PROXY=http://p.test
    NODE_OPTIONS=--require=/none
    PATH=/bin
    TERM=xterm
    http_proxy=mine
    map[a:1 b:2]
    "
  `);
});

dropIn('create sends the same request as docker, including nulls and empty lists', async () => {
  const output = await sh(String.raw`
    quiet docker network create --subnet 10.9.0.0/24 net
    quiet docker create --name one -p 127.0.0.1:8000-8001:80-81/udp --expose 9 -v data:/d:ro --tmpfs /t:size=1m -m 1.5g --cpus 0.25 \
      --mount type=tmpfs,dst=/m,tmpfs-mode=750 --ulimit core=-1 --cap-add net_admin --device /dev/null:/dev/n:r --restart on-failure:2 \
      --health-cmd true --health-interval 1m30s --network name=net,alias=web --ip 10.9.0.5 --add-host a=[::1] --gpus all busybox
    docker inspect -f '{{json .HostConfig}} {{json .Config.Healthcheck}} {{json .Config.ExposedPorts}}' one | sed 's/,"MaskedPaths.*]} / /; s/"CgroupnsMode":"[a-z]*",//; s/"OomKillDisable":[a-z]*,//' | fold -w 110
    docker inspect -f '{{with .NetworkSettings.Networks.net}}{{.Aliases}} {{.IPAMConfig.IPv4Address}}{{end}}' one
  `);
  expect(output).toMatchInlineSnapshot(`
    "{"Binds":["data:/d:ro"],"ContainerIDFile":"","LogConfig":{"Type":"json-file","Config":{}},"NetworkMode":"net",
    "PortBindings":{"80/udp":[{"HostIp":"127.0.0.1","HostPort":"8000"}],"81/udp":[{"HostIp":"127.0.0.1","HostPort"
    :"8001"}]},"RestartPolicy":{"Name":"on-failure","MaximumRetryCount":2},"AutoRemove":false,"VolumeDriver":"","V
    olumesFrom":null,"ConsoleSize":[0,0],"CapAdd":["CAP_NET_ADMIN"],"CapDrop":null,"Dns":[],"DnsOptions":[],"DnsSe
    arch":[],"ExtraHosts":["a:::1"],"GroupAdd":null,"IpcMode":"private","Cgroup":"","Links":null,"OomScoreAdj":0,"
    PidMode":"","Privileged":false,"PublishAllPorts":false,"ReadonlyRootfs":false,"SecurityOpt":null,"Tmpfs":{"/t"
    :"size=1m"},"UTSMode":"","UsernsMode":"","ShmSize":67108864,"Runtime":"runc","Isolation":"","CpuShares":0,"Mem
    ory":1610612736,"NanoCpus":250000000,"CgroupParent":"","BlkioWeight":0,"BlkioWeightDevice":[],"BlkioDeviceRead
    Bps":[],"BlkioDeviceWriteBps":[],"BlkioDeviceReadIOps":[],"BlkioDeviceWriteIOps":[],"CpuPeriod":0,"CpuQuota":0
    ,"CpuRealtimePeriod":0,"CpuRealtimeRuntime":0,"CpusetCpus":"","CpusetMems":"","Devices":[{"PathOnHost":"/dev/n
    ull","PathInContainer":"/dev/n","CgroupPermissions":"r"}],"DeviceCgroupRules":null,"DeviceRequests":[{"Driver"
    :"","Count":-1,"DeviceIDs":null,"Capabilities":[["gpu"]],"Options":{}}],"MemoryReservation":0,"MemorySwap":322
    1225472,"MemorySwappiness":null,"PidsLimit":null,"Ulimits":[{"Name":"core","Hard":-1,"Soft":-1}],"CpuCount":0,
    "CpuPercent":0,"IOMaximumIOps":0,"IOMaximumBandwidth":0,"Mounts":[{"Type":"tmpfs","Target":"/m","TmpfsOptions"
    :{"Mode":488}}] {"Test":["CMD-SHELL","true"],"Interval":90000000000} {"80/udp":{},"81/udp":{},"9/tcp":{}}
    [web] 10.9.0.5
    "
  `);
});

dropIn('create names a flag that is too new for the API version', async () => {
  const output = await sh(`
    DOCKER_API_VERSION=1.40 status docker create --annotation a=b busybox
  `);
  expect(output).toMatchInlineSnapshot(`
    ""--annotation" requires API version 1.43, but the Docker daemon API version is 1.40
    [exit 1]
    "
  `);
});

dropIn("--use-api-socket shares the engine's socket and the logins with the container", async () => {
  const output = await sh(`
    mkdir $DOCKER_CONFIG; echo '{"auths":{"r.test":{"auth":"YTpi"}}}' >$DOCKER_CONFIG/config.json
    docker run --rm --use-api-socket busybox sh -c 'test -S /var/run/docker.sock && grep -c YTpi $DOCKER_CONFIG/config.json'
  `);
  expect(output).toMatchInlineSnapshot(`
    "1
    "
  `);
});
