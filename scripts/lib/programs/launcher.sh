#!/bin/sh
':' /*
# The launcher begins with this shell script, which starts Node. Node reads these lines as a comment. Node needs "--" so
# that it does not interpret a container's --env-file, and a plain "#!" line cannot pass that, because not every env
# supports -S. src/base/environment.ts reads the variables that are saved here.

# Node does not report that SIGHUP was ignored, as under nohup. A shell cannot trap an ignored signal, which reveals it.
export BERTH_LAUNCHER_IGNORES_HUP=1
trap 'BERTH_LAUNCHER_IGNORES_HUP=' HUP
kill -HUP $$
trap '' HUP

# dash and ash drop variables with names such as INPUT_MY-KEY, which "-e NAME" must still find. Linux keeps the original
# environment in /proc, so it is passed on in one variable, unless that would exceed the limit of 128 KiB.
if [ -z "${BASH_VERSION-}" ] && [ -r /proc/$$/environ ]; then
  BERTH_LAUNCHER_ENVIRON=$(command -p base64 /proc/$$/environ 2>/dev/null)
  [ ${#BERTH_LAUNCHER_ENVIRON} -gt 130000 ] || export BERTH_LAUNCHER_ENVIRON
fi

set_aside() {
  while [ $# -gt 0 ]; do
    if eval "[ \"\${$1+set}\" ]"; then
      eval "export BERTH_LAUNCHER_$1=\"\$$1\""
      BERTH_LAUNCHER_NAMES="$BERTH_LAUNCHER_NAMES $1"
      unset "$1"
    fi
    shift
  done
}
export BERTH_LAUNCHER_NAMES=
set_aside NODE_OPTIONS NODE_DEBUG NODE_DEBUG_NATIVE NODE_CHANNEL_FD NODE_CHANNEL_SERIALIZATION_MODE NODE_UNIQUE_ID \
  NODE_USE_ENV_PROXY NODE_COMPILE_CACHE NODE_ICU_DATA NODE_PENDING_DEPRECATION \
  NODE_PRESERVE_SYMLINKS NODE_REDIRECT_WARNINGS OPENSSL_CONF UV_THREADPOOL_SIZE UV_USE_IO_URING

exec node --no-warnings -- "$0" "$@"
*/
