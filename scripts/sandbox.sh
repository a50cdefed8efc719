#!/usr/bin/env bash
# A throwaway Docker Engine with two registries. Needs root on Debian; installs nothing system-wide.
#
#   sandbox.sh fetch        download the engine into the cache, which `up` also does
#   sandbox.sh up DIR [old] start it, and print the variables that reach it
#   sandbox.sh crash DIR    kill its dockerd, which then starts again
#   sandbox.sh down DIR     stop it with all its containers, and remove DIR
#
# It has network, mount and PID namespaces of its own, so it has no route out, and leaves the host's firewall and
# any other engine alone. The engine is Debian forky's (28 or later); `old` takes that of this host's release.
#
# Inside its network:  127.0.0.1:5000  an open registry, which is also its Docker Hub mirror, and holds busybox
#                      127.0.0.1:5001  a registry that wants the user `tester` and the password `p???~~~:x`
set -euo pipefail
cache=${XDG_CACHE_HOME:-$HOME/.cache}/berth-sandbox

# Runs apt on lists of its own, so that the system's stay as they are.
private_apt() {
  apt-get -qq -o APT::Sandbox::User=root -o Dir::State::lists="$work/lists" -o Dir::Cache="$work" -o Debug::NoLocking=1 "$@"
}

unpack() { # NAME: the downloaded packages become that folder of the cache
  for deb in "$work"/archives/*.deb; do dpkg-deb -x "$deb" "$work/$1" && rm "$deb"; done
  rm -rf "${cache:?}/$1"
  mv "$work/$1" "$cache/$1"
}

fetch() (
  mkdir -p "$cache"
  exec 9>"$cache/lock" && flock 9
  [[ -d $cache/modern ]] && exit
  echo "Downloading a Docker Engine for the sandbox into $cache"
  work=$(mktemp -d -p "$cache")
  trap 'rm -rf "$work"' EXIT
  mkdir -p "$work"/{lists,archives}/partial "$work/base/links"
  private_apt update
  private_apt install -y --download-only --reinstall --no-install-recommends \
    docker.io containerd runc tini iptables docker-registry busybox-static
  for name in ip{,6}tables{,-save,-restore}; do ln -s ../usr/sbin/xtables-nft-multi "$work/base/links/$name"; done
  ln -s ../usr/bin/tini-static "$work/base/links/docker-init"
  unpack base

  # forky's runc needs a newer libc, so the base one stays in use.
  mirror=$(private_apt indextargets --format '$(REPO_URI)' 'Label: Debian' | sort -u | sed -n 1p)
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror forky main" >"$work/list"
  forky=(-o Dir::Etc::sourcelist="$work/list" -o Dir::Etc::sourceparts=/dev/null)
  private_apt "${forky[@]}" update
  cd "$work/archives" && private_apt "${forky[@]}" download {docker.io,containerd,docker-buildx,docker-compose}/forky
  unpack modern
)

api() { curl -sS --fail-with-body --unix-socket "$dir/docker.sock" -X "$1" "http://docker$2" "${@:3}"; }

inside() { # PID 1 of the new namespaces
  ip link set lo up
  mount -t tmpfs tmpfs /run
  for port in 5000 5001; do docker-registry serve "$dir/registry-$port.yml" >"$dir/registry-$port.log" 2>&1 & done
  while :; do
    dockerd --config-file "$dir/daemon.json" --data-root "$dir/data" --exec-root /run/docker --pidfile /run/docker.pid \
      --host "unix://$dir/docker.sock" --cgroup-parent "/$cgroup" --label berth.sandbox=true \
      --registry-mirror http://127.0.0.1:5000 &
    until [[ -e $dir/crash ]]; do sleep 0.2; done
    kill -KILL $! && wait $! || true
    rm -f "$dir/crash" /run/docker.pid
  done
}

seed_busybox() {
  local root=$dir/rootfs name=127.0.0.1:5000/library/busybox applet
  mkdir -p "$root"/{bin,etc,tmp}
  chmod 1777 "$root/tmp"
  cp "$(find "$cache/base" -type f -path '*bin/busybox' | sed -n 1p)" "$root/bin/busybox"
  for applet in $("$root/bin/busybox" --list); do [[ $applet == busybox ]] || ln -s busybox "$root/bin/$applet"; done
  printf 'root:x:0:0::/:/bin/sh\nnobody:x:65534:65534::/:/bin/false\n' >"$root/etc/passwd"
  printf 'root:x:0:\nnogroup:x:65534:\n' >"$root/etc/group"
  tar -C "$root" -c . | api POST "/images/create?fromSrc=-&repo=$name&changes=CMD%20%5B%22sh%22%5D&changes=ENV%20PATH=/bin" \
    -H 'Content-Type: application/x-tar' -T -
  api POST "/images/$name/push?tag=latest" -H 'X-Registry-Auth: e30='
  api DELETE "/images/$name"
  api POST '/images/create?fromImage=busybox&tag=latest'
  api GET /images/busybox/json
}

await_engine() { for _ in {1..600}; do api GET /_ping &>/dev/null && return || sleep 0.1; done; }

up() {
  [[ -e $dir ]] && { echo "sandbox.sh: $dir exists already" >&2; exit 1; }
  fetch >&2
  local base=$cache/base libs port
  libs=$base/usr/lib/$(uname -m)-linux-gnu
  PATH=$base/links:$base/usr/sbin:$base/usr/bin:$PATH
  mkdir -p "$dir" && touch "$dir/.sandbox"
  if [[ ${1:-} == old ]]; then
    echo "{\"deprecated-key-path\":\"$dir/key.json\"}" >"$dir/daemon.json"
  else
    echo '{}' >"$dir/daemon.json"
    PATH=$cache/modern/usr/sbin:$cache/modern/usr/bin:$PATH
  fi
  echo 'tester:$2y$04$NvKJ2pDl1cjgcYAd4MRyAue8a8tQo9EyOsYYGCPUChllzk9RU6wl6' >"$dir/htpasswd"
  for port in 5000 5001; do
    printf 'version: 0.1\nlog: {level: error}\nstorage: {filesystem: {rootdirectory: %s}}\nhttp: {addr: "127.0.0.1:%s"}\n' \
      "$dir/registry-$port" $port >"$dir/registry-$port.yml"
  done
  echo "auth: {htpasswd: {realm: sandbox, path: $dir/htpasswd}}" >>"$dir/registry-5001.yml"
  LD_LIBRARY_PATH=$libs XTABLES_LIBDIR=$libs/xtables setsid unshare --net --mount --pid --mount-proc --kill-child \
    bash "$0" inside "$dir" >"$dir/engine.log" 2>&1 </dev/null &
  echo $! >"$dir/pid"
  await_engine
  seed_busybox >"$dir/seed.log" || { tail -n 20 "$dir/engine.log" "$dir/seed.log" >&2; down; exit 1; }
  printf '%s\n' "DOCKER_HOST=unix://$dir/docker.sock" "SANDBOX_PID=$(<"$dir/pid")" "SANDBOX_CGROUP=$cgroup" \
    "SANDBOX_PLUGINS=$cache/modern/usr/libexec/docker/cli-plugins"
}

crash() {
  touch "$dir/crash"
  while [[ -e $dir/crash ]]; do sleep 0.1; done
  await_engine
}

down() {
  [[ -e $dir/.sandbox ]] || { echo "sandbox.sh: $dir is not a sandbox" >&2; exit 1; }
  local pid
  pid=$(cat "$dir/pid" 2>/dev/null || true)
  # A frozen process cannot die, and would hold the whole PID namespace open.
  find "/sys/fs/cgroup/freezer/$cgroup" -name freezer.state -exec sh -c 'echo THAWED >"$1"' _ {} \; 2>/dev/null || true
  if grep -qsF "$dir" "/proc/$pid/cmdline"; then kill -KILL "$pid" && sleep 1; fi
  find /sys/fs/cgroup/*/"$cgroup" "/sys/fs/cgroup/$cgroup" -depth -type d -exec rmdir {} + 2>/dev/null || true
  rm -rf "$dir"
}

case ${1:-}:${2:-} in
  fetch:) fetch ;;
  up:?* | down:?* | crash:?* | inside:?*)
    dir=$(realpath -m "$2")
    cgroup=berth-$(cksum <<<"$dir" | cut -d' ' -f1)
    "$1" "${@:3}"
    ;;
  *) sed -n '2,13s/^# \?//p' "$0" >&2 && exit 2 ;;
esac
