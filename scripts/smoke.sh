#!/usr/bin/env bash
# Smoke-tests a binary on a sandbox engine. It runs outside the checkout, under the name docker, without Node on PATH.
set -euo pipefail
sandbox=$(dirname "$(realpath "$0")")/sandbox.sh
work=$(mktemp -d)
trap '"$sandbox" down "$work/engine"; rm -rf "$work"' EXIT
cp "$1" "$work/berth"
ln -s berth "$work/docker"
host=$("$sandbox" up "$work/engine" | grep ^DOCKER_HOST=)
cd "$work"
echo 'NODE_OPTIONS=--require=/nonexistent.js' >vars

docker() { env -i "$host" HOME="$work" "$work/docker" "$@"; }
check() { # WANTED ARGUMENTS...
  local got
  got=$(docker "${@:2}")
  [[ $got == $1 ]] || { echo "smoke: docker ${*:2} printed '$got', not '$1'" >&2 && exit 1; }
}

check 'Docker version 28.2.2, build berth-*' -v
check 'Untagged: busybox:latest*' rmi busybox
check hello run -q --rm busybox echo hello
check '--require=/nonexistent.js' run --name one --env-file vars busybox sh -c 'echo $NODE_OPTIONS'
check 'one exited' ps -a --format '{{.Names}} {{.State}}'
check '--require*' logs --direct one
check '' cp one:/etc/passwd .
check '' cp passwd one:/tmp
check '*complete -F _docker_complete docker' completion bash
check '*No faults found.' doctor
# SIGUSR1 must reach the container, although Node normally uses that signal itself.
timeout --foreground -s USR1 3 env -i "$host" "$work/docker" run --rm busybox \
  sh -c 'trap "echo got; exit" USR1; for i in $(seq 100); do sleep 0.1; done' | grep -q got || ((PIPESTATUS[1] == 0))
# The binary loads its code in pieces, so load every command once to check that none is missing.
grep -o '^### `berth [a-z -]*' "$(dirname "$sandbox")/../docs/reference.md" | cut -c12- | while read -r command; do
  check 'Usage:*' $command --help
done
echo 'smoke: the binary works'
