#!/bin/sh
':' /*
# The head of the launcher: a script to sh, and a comment to Node. A plain "#!" line cannot give Node the "--" that
# keeps it from taking a container's --env-file, since not every env has -S. src/base/environment.ts reads what is
# set aside here.

# Node forgets that a signal was ignored. A shell cannot trap one that was.
export BERTH_LAUNCHER_IGNORES_HUP=1
trap 'BERTH_LAUNCHER_IGNORES_HUP=' HUP
kill -HUP $$
trap '' HUP

# dash and ash drop variables with names such as INPUT_MY-KEY, which "-e NAME" must still find. Linux has kept the
# environment as it came, and would refuse a variable of more than 128 KiB.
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
