#!/usr/bin/env bash
# Runs Wine for the release check. It needs root on Debian, and installs nothing system-wide.
#
#   wine.sh fetch          download Wine into the cache, and set up its C: drive
#   wine.sh run ARGS...    run a Windows program that reaches the engine at DOCKER_HOST, a unix socket
#
# This is Wine 10 from Debian trixie, because Node 24 crashes on bookworm's Wine 8. The host's / is the drive Z:.
set -euo pipefail
cache=${XDG_CACHE_HOME:-$HOME/.cache}/berth-wine
export WINEPREFIX=$cache/prefix WINEDEBUG=-all WINESERVER=/usr/lib/wine/wineserver64 LC_ALL=C.UTF-8
wine=/usr/lib/wine/wine64

# Wine also needs trixie's libraries, so apt uses private package lists and is told that nothing is installed.
download() (
  echo "Downloading Wine into $cache" >&2
  work=$(mktemp -d -p "$cache")
  trap 'rm -rf "$work"' EXIT
  mkdir -p "$work"/{lists,archives}/partial
  apt=(apt-get -qq -o APT::Sandbox::User=root -o Debug::NoLocking=1 -o Dir::State::lists="$work/lists" -o Dir::Cache="$work")
  "${apt[@]}" update
  mirror=$("${apt[@]}" indextargets --format '$(REPO_URI)' 'Label: Debian' | sort -u | sed -n 1p)
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror trixie main" >"$work/list"
  apt+=(-o Dir::Etc::sourcelist="$work/list" -o Dir::Etc::sourceparts=/dev/null -o Dir::State::status=/dev/null)
  "${apt[@]}" update
  "${apt[@]}" install -y --download-only --no-install-recommends wine wine64
  for deb in "$work"/archives/{lib,wine,zlib}*.deb; do dpkg-deb -x "$deb" "$work/files"; done
  # Wine loads zlib only if it is among Wine's own libraries and is marked as built in.
  zlib=$work/files/usr/lib/x86_64-linux-gnu/wine/x86_64-windows/zlib1.dll
  cp "$work/files/usr/x86_64-w64-mingw32/lib/zlib1.dll" "$zlib"
  printf 'Wine builtin DLL\0' | dd of="$zlib" bs=1 seek=64 conv=notrunc status=none
  mv "$work/files" "$cache/files"
)

# In these namespaces, trixie's files are overlaid on the system's. All processes end when the first one does.
isolated() { unshare --net --mount --pid --mount-proc --kill-child bash "$0" "$@"; }

overlay_wine() {
  mount -t overlay overlay -o "lowerdir=$cache/files/usr:/usr" /usr
  # Without this folder, Wine's server leaves its own folder behind in /tmp.
  mount -t tmpfs tmpfs /run && mkdir -p /run/user/0
}

boot() {
  overlay_wine
  rm -rf "$WINEPREFIX"
  WINEDLLOVERRIDES='mscoree,mshtml=' timeout 300 $wine wineboot --init
  "$WINESERVER" --wait
  touch "$WINEPREFIX/booted"
}

# Wine has no unix sockets, so the engine is relayed to a TCP port. Only this network namespace can reach that port.
relay_engine() {
  ip link set lo up
  read -r port < <(node "$(dirname "$0")/relay.mjs" "${DOCKER_HOST#unix://}")
  DOCKER_HOST=tcp://127.0.0.1:$port
}

inside() {
  relay_engine
  overlay_wine
  timeout 600 $wine "$@"
}

case ${1:-} in
  fetch | run)
    mkdir -p "$cache"
    exec 9>"$cache/lock" && flock 9
    [[ -d $cache/files ]] || download
    [[ -e $WINEPREFIX/booted ]] || isolated boot
    [[ $1 == fetch ]] || isolated inside "${@:2}"
    ;;
  boot | inside) "$@" ;;
  *) sed -n '2,7s/^# \?//p' "$0" >&2 && exit 2 ;;
esac
