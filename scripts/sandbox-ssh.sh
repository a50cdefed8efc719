#!/usr/bin/env bash
# Puts a real OpenSSH server in front of a sandbox's engine, with no port open. sandbox.sh runs it for the kind `ssh`.
#
#   sandbox-ssh.sh DIR PACKAGES;  PATH=DIR/ssh/bin:$PATH docker -H ssh://box ps
#
# DIR/ssh/bin/ssh runs the real ssh. Its host `box` is an sshd that talks over stdin and stdout. The remote side runs
# the `docker` on the caller's PATH. The server accepts a key, or the password `sesame`. The caller may set:
#
#   SSH_OPTIONS, SSHD_OPTIONS  more arguments for each program
#   LOGIN_DELAY                seconds added to each login, as over a distant link
#   LOGIN_LOG                  a file that gets a line for each login
set -euo pipefail
dir=$1/ssh packages=$2
libraries=$packages/usr/lib/$(uname -m)-linux-gnu
mkdir -p "$dir/bin"

for key in host user; do LD_LIBRARY_PATH=$libraries "$packages/usr/bin/ssh-keygen" -q -t ed25519 -N '' -f "$dir/$key"; done
echo "box $(<"$dir/host.pub")" >"$dir/known_hosts"
printf 'root:x:0:0::%s:/bin/sh\nsshd:x:65534:65534::/run/sshd:/bin/false\n' "$dir" >"$dir/passwd"
echo "root:$(openssl passwd -6 sesame):::::::" >"$dir/shadow"

cat >"$dir/sshd_config" <<END
HostKey $dir/host
AuthorizedKeysFile $dir/user.pub
PermitRootLogin yes
StrictModes no
END
# Since release 9.8, sshd consists of several programs.
for part in Session Auth; do
  program=$packages/usr/lib/openssh/sshd-${part,}
  if [[ -e $program ]]; then echo "Sshd${part}Path $program" >>"$dir/sshd_config"; fi
done

cat >"$dir/ssh_config" <<END
ProxyCommand $dir/login
IdentityFile $dir/user
KexAlgorithms curve25519-sha256
UserKnownHostsFile $dir/known_hosts
END

# sshd runs in its own mount namespace, where it sees only the sandbox's accounts.
cat >"$dir/login" <<END
#!/bin/sh
echo login >>"\${LOGIN_LOG:-/dev/null}"; sleep "\${LOGIN_DELAY:-0}"
exec setsid unshare --mount sh -ec '
  mount -t tmpfs tmpfs /run; mkdir /run/sshd; mount --bind $dir/passwd /etc/passwd; mount --bind $dir/shadow /etc/shadow
  exec $packages/usr/sbin/sshd -i -q -f $dir/sshd_config -o "SetEnv=DOCKER_HOST=unix://$1/docker.sock PATH=\$PATH" \$SSHD_OPTIONS'
END

cat >"$dir/bin/ssh" <<END
#!/bin/sh
LD_LIBRARY_PATH=$libraries exec $packages/usr/bin/ssh -F $dir/ssh_config \$SSH_OPTIONS "\$@"
END
chmod +x "$dir/login" "$dir/bin/ssh"
