#!/usr/bin/env bash
# Runs a temporary Docker Engine with two registries. It needs root on Debian, and installs nothing system-wide.
#
#   sandbox.sh fetch [KIND...]   download the engine into the cache, which `up` also does
#   sandbox.sh up DIR [KIND...]  start it, and print the environment variables that point to it
#   sandbox.sh crash DIR         kill its engine, which then starts again
#   sandbox.sh down DIR          stop it with all its containers, and remove DIR
#   sandbox.sh path              download the tests' programs that are missing, and print a PATH that has them all
#
# It has its own network, mount and PID namespaces, so it cannot reach the internet or affect the host's firewall or
# another engine. The engine is Debian forky's dockerd (28 or later), unless a KIND says otherwise:
#
#   old           the dockerd of this host's release
#   containerd    with the containerd image store
#   experimental  with the experimental features, and CRIU for checkpoints; combines with containerd
#   podman        forky's Podman, serving Docker's API
#   ssh           with an OpenSSH server in front, as sandbox-ssh.sh describes; combines with any
#   redis         with the image `redis` in its mirror: busybox plus Debian's redis-server and redis-cli; combines with any
#
# Inside its network:  127.0.0.1:5000  an open registry, which is also its Docker Hub mirror, and holds busybox
#                      127.0.0.1:5001  a registry that requires the user `tester` and the password `p???~~~:x`
set -euo pipefail
source "$(dirname "$0")/sandbox-packages.sh"
own_programs=(ip curl ps openssl)

is() { [[ " ${kinds[*]} " == *" $1 "* ]]; }

fetch() {
  provide_programs "${own_programs[@]}"
  provide base
  provide modern
  if is experimental; then provide criu; fi
  if is podman; then provide podman; fi
  if is ssh; then provide ssh; fi
  if is redis; then provide redis; fi
}

api() { curl -sS --fail-with-body --unix-socket "$dir/docker.sock" -X "$1" "http://docker$2" "${@:3}"; }

configure_dockerd() {
  local settings=() libs=$cache/criu/usr/lib/$multiarch
  if is old; then settings+=("\"deprecated-key-path\": \"$dir/key.json\""); fi
  if is containerd; then settings+=('"features": {"containerd-snapshotter": true}'); fi
  if is experimental; then
    settings+=('"experimental": true')
    # Only CRIU uses forky's libraries. It is started through forky's dynamic loader.
    printf '#!/bin/bash\nexec %q --library-path %q %q "$@"\n' "$libs"/ld-linux*.so.? "$libs" "$cache/criu/usr/sbin/criu" \
      >"$dir/bin/criu"
    chmod +x "$dir/bin/criu"
  fi
  (IFS=, && echo "{${settings[*]}}") >"$dir/daemon.json"
}

configure_podman() {
  local etc=$dir/etc/containers
  mkdir -p "$etc" "$dir/tmp"
  echo '{"default": [{"type": "insecureAcceptAnything"}]}' >"$etc/policy.json"
  cat >"$etc/storage.conf" <<END
[storage]
driver = "overlay"
graphroot = "$dir/data"
runroot = "/run/containers"
END
  cat >"$etc/containers.conf" <<END
containers = { log_driver = "k8s-file", default_ulimits = [] }
engine = { cgroup_manager = "cgroupfs", events_logger = "file", image_copy_tmp_dir = "$dir/tmp" }
END
  cat >"$etc/registries.conf" <<END
registry = [
  { location = "127.0.0.1:5000", insecure = true },
  { location = "127.0.0.1:5001", insecure = true },
  { location = "127.0.0.1:5000", insecure = true, prefix = "docker.io" },
]
END
}

# Podman looks for its files in fixed places, and has no setting for a parent cgroup. So in these namespaces its files
# are overlaid on the system's, and the sandbox's cgroup is mounted as the root of each hierarchy.
make_room_for_podman() {
  local folder hierarchy limit
  mount -t overlay overlay -o "lowerdir=$cache/podman/usr:/usr" /usr
  mount -t overlay overlay -o "lowerdir=$dir/etc:/etc" /etc
  for folder in /dev/shm /var/lib /var/cache; do mount -t tmpfs tmpfs $folder; done
  mkdir /run/hierarchy
  for hierarchy in $(findmnt -rn -t cgroup,cgroup2 -o TARGET | grep ^/sys/fs/cgroup); do
    mkdir -p "$hierarchy/$cgroup"
    # Under cgroup v1, a process cannot join a cpuset until that has been given CPUs and memory nodes.
    for limit in "$hierarchy"/cpuset.{cpus,mems}; do
      if [[ -e $limit ]]; then cat "$limit" >"$hierarchy/$cgroup/${limit##*/}"; fi
    done
    echo $$ >"$hierarchy/$cgroup/cgroup.procs"
    mount --bind "$hierarchy/$cgroup" /run/hierarchy
    umount --lazy "$hierarchy"
    mount --move /run/hierarchy "$hierarchy"
  done
}

become_engine() {
  if is podman; then
    unset LD_LIBRARY_PATH
    PODMAN_IGNORE_CGROUPSV1_WARNING=1 exec unshare --cgroup podman system service --time 0 "unix://$dir/docker.sock"
  fi
  exec dockerd --config-file "$dir/daemon.json" --data-root "$dir/data" --exec-root /run/docker --pidfile /run/docker.pid \
    --host "unix://$dir/docker.sock" --cgroup-parent "/$cgroup" --label berth.sandbox=true \
    --registry-mirror http://127.0.0.1:5000
}

inside() { # PID 1 of the new namespaces
  ip link set lo up
  mount -t tmpfs tmpfs /run
  for port in 5000 5001; do docker-registry serve "$dir/registry-$port.yml" >"$dir/registry-$port.log" 2>&1 & done
  # Wait for the registries here. One that is still loading would crash when Podman's libc is mounted over the host's.
  for port in 5000 5001; do
    for _ in {1..600}; do (: <"/dev/tcp/127.0.0.1/$port") 2>/dev/null && break || sleep 0.1; done
  done
  if is podman; then make_room_for_podman; fi
  while :; do
    become_engine &
    until [[ -e $dir/crash ]]; do sleep 0.2; done
    kill -KILL $! && wait $! || true
    rm -f "$dir/crash" /run/docker.pid
  done
}

# Puts the files of $dir/rootfs into the mirror as an image, and leaves no copy on the engine.
publish() { # NAME COMMAND
  local name=127.0.0.1:5000/library/$1
  tar -C "$dir/rootfs" -c . | api POST "/images/create?fromSrc=-&repo=$name&changes=CMD%20%5B%22$2%22%5D&changes=ENV%20PATH=/bin" \
    -H 'Content-Type: application/x-tar' -T -
  api POST "/images/$name/push?tag=latest" -H 'X-Registry-Auth: e30='
  api DELETE "/images/$name"
}

seed_busybox() {
  local root=$dir/rootfs applet
  mkdir -p "$root"/{bin,etc,tmp}
  chmod 1777 "$root/tmp"
  cp "$(find "$cache/base" -type f -path '*bin/busybox' | sed -n 1p)" "$root/bin/busybox"
  for applet in $("$root/bin/busybox" --list); do [[ $applet == busybox ]] || ln -s busybox "$root/bin/$applet"; done
  printf 'root:x:0:0::/:/bin/sh\nnobody:x:65534:65534::/:/bin/false\n' >"$root/etc/passwd"
  printf 'root:x:0:\nnogroup:x:65534:\n' >"$root/etc/group"
  publish busybox sh
  api POST '/images/create?fromImage=busybox&tag=latest'
  api GET /images/busybox/json
}

seed_redis() {
  local root=$dir/rootfs programs=("$cache"/redis/usr/bin/redis-{server,cli}) library
  cp -L "${programs[@]}" "$root/bin" || return
  for library in $(LD_LIBRARY_PATH=$(libraries_in "$cache/redis") ldd "${programs[@]}" | grep -oP '/\S+(?= \(0x)' | sort -u); do
    install -D "$library" "$root/${library#"$cache/redis"}" || return
  done
  publish redis redis-server
}

seed() { seed_busybox && if is redis; then seed_redis; fi; }

await_engine() { for _ in {1..600}; do api GET /_ping &>/dev/null && return || sleep 0.1; done; }

# On a busy machine, the engine can be ready before the registries are.
up() {
  [[ -e $dir ]] && { echo "sandbox.sh: $dir exists already" >&2; exit 1; }
  fetch >&2
  local base=$cache/base libs port
  libs=$base/usr/lib/$multiarch
  PATH=$dir/bin:$base/links:$base/usr/sbin:$base/usr/bin:$PATH
  is old || PATH=$cache/modern/usr/sbin:$cache/modern/usr/bin:$PATH
  mkdir -p "$dir/bin" && touch "$dir/.sandbox"
  if is podman; then configure_podman; else configure_dockerd; fi
  if is ssh; then bash "$(dirname "$0")/sandbox-ssh.sh" "$dir" "$cache/ssh"; fi
  echo 'tester:$2y$04$NvKJ2pDl1cjgcYAd4MRyAue8a8tQo9EyOsYYGCPUChllzk9RU6wl6' >"$dir/htpasswd"
  for port in 5000 5001; do
    printf 'version: 0.1\nlog: {level: error}\nstorage: {filesystem: {rootdirectory: %s}}\nhttp: {addr: "127.0.0.1:%s"}\n' \
      "$dir/registry-$port" $port >"$dir/registry-$port.yml"
  done
  echo "auth: {htpasswd: {realm: sandbox, path: $dir/htpasswd}}" >>"$dir/registry-5001.yml"
  LD_LIBRARY_PATH=$libs XTABLES_LIBDIR=$libs/xtables setsid unshare --net --mount --pid --mount-proc --kill-child \
    bash "$0" inside "$dir" "${kinds[@]}" >"$dir/engine.log" 2>&1 </dev/null &
  echo $! >"$dir/pid"
  await_engine
  seed >"$dir/seed.log" || { tail -n 20 "$dir/engine.log" "$dir/seed.log" >&2; down; exit 1; }
  printf '%s\n' "DOCKER_HOST=unix://$dir/docker.sock" "SANDBOX_PID=$(<"$dir/pid")" "SANDBOX_CGROUP=$cgroup" \
    "SANDBOX_PLUGINS=$cache/modern/usr/libexec/docker/cli-plugins"
}

crash() {
  provide_programs "${own_programs[@]}" >&2
  touch "$dir/crash"
  while [[ -e $dir/crash ]]; do sleep 0.1; done
  await_engine
}

down() {
  [[ -e $dir/.sandbox ]] || { echo "sandbox.sh: $dir is not a sandbox" >&2; exit 1; }
  local pid
  pid=$(cat "$dir/pid" 2>/dev/null || true)
  # A frozen process cannot be killed, and would keep the whole PID namespace alive.
  find "/sys/fs/cgroup/freezer/$cgroup" -name freezer.state -exec sh -c 'echo THAWED >"$1"' _ {} \; 2>/dev/null || true
  if grep -qsF "$dir" "/proc/$pid/cmdline"; then kill -KILL "$pid" && sleep 1; fi
  find /sys/fs/cgroup/*/"$cgroup" "/sys/fs/cgroup/$cgroup" -depth -type d -exec rmdir {} + 2>/dev/null || true
  rm -rf "$dir"
}

read_kinds() {
  kinds=("$@")
  for kind; do
    [[ $kind =~ ^(modern|old|containerd|experimental|podman|ssh|redis)$ ]] || { echo "sandbox.sh: unknown kind: $kind" >&2; exit 2; }
  done
}

case ${1:-}:${2:-} in
  fetch:*)
    read_kinds "${@:2}"
    fetch
    ;;
  path:)
    provide_programs "${!package_of[@]}" >&2
    echo "$PATH"
    ;;
  up:?* | down:?* | crash:?* | inside:?*)
    read_kinds "${@:3}"
    dir=$(realpath -m "$2")
    cgroup=berth-$(cksum <<<"$dir" | cut -d' ' -f1)
    "$1"
    ;;
  *) sed -n '2,21s/^# \?//p' "$0" >&2 && exit 2 ;;
esac
