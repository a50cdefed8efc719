# Unpacks Debian's packages into a cache, and installs nothing system-wide. sandbox.sh sources this file.
cache=${XDG_CACHE_HOME:-$HOME/.cache}/berth-sandbox
multiarch=$(uname -m)-linux-gnu

# Runs apt with private package lists, so that the system's lists are not changed.
private_apt() {
  apt-get -qq -o APT::Sandbox::User=root -o Dir::State::lists="$work/lists" -o Dir::Cache="$work" -o Debug::NoLocking=1 "$@"
}

forky_apt() { private_apt -o Dir::Etc::sourcelist="$work/list" -o Dir::Etc::sourceparts=/dev/null "$@"; }

read_forky() {
  local mirror
  mirror=$(private_apt indextargets --format '$(REPO_URI)' 'Label: Debian' | sort -u | sed -n 1p)
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror forky main" >"$work/list"
  forky_apt update
}

download_base() {
  private_apt install -y --download-only --reinstall --no-install-recommends \
    docker.io containerd runc tini iptables docker-registry busybox-static
  mkdir -p "$work/base/links"
  for name in ip{,6}tables{,-save,-restore}; do ln -s ../usr/sbin/xtables-nft-multi "$work/base/links/$name"; done
  ln -s ../usr/bin/tini-static "$work/base/links/docker-init"
}

# forky's runc needs a newer libc, so the runc from the base packages is used.
download_modern() {
  read_forky
  cd "$work/archives" && forky_apt download {docker.io,containerd,docker-buildx,docker-compose}/forky
}

# These packages also need forky's libc. apt is told that nothing is installed, so that it downloads every dependency.
# Only the named packages and the libraries are kept.
download_with_libraries() { # PACKAGE...
  read_forky
  forky_apt -o Dir::State::status=/dev/null install -y --download-only --no-install-recommends "$@"
  for deb in "$work"/archives/*.deb; do
    name=$(dpkg-deb -f "$deb" Package)
    [[ $name == lib* || " zlib1g $* " == *" $name "* ]] || rm "$deb"
  done
}

download_ssh() {
  private_apt install -y --download-only --reinstall --no-install-recommends openssh-server openssh-client
}

download_redis() {
  private_apt install -y --download-only --reinstall --no-install-recommends redis-server redis-tools
}

download_criu() { download_with_libraries criu; }

download_podman() {
  download_with_libraries podman conmon crun netavark aardvark-dns catatonit nftables golang-github-containers-common
}

# Each folder of the cache is created atomically and never changed, because sandboxes may be running from it.
provide() ( # FOLDER [COMMAND THAT DOWNLOADS ITS PACKAGES...]
  [[ -d $cache/$1 ]] && exit
  mkdir -p "$cache"
  exec 9>"$cache/lock" && flock 9
  [[ -d $cache/$1 ]] && exit
  echo "Downloading the sandbox's $1 packages into $cache"
  work=$(mktemp -d -p "$cache")
  trap 'rm -rf "$work"' EXIT
  mkdir -p "$work"/{lists,archives}/partial
  private_apt update
  if (($# > 1)); then "${@:2}"; else "download_$1"; fi
  for deb in "$work"/archives/*.deb; do dpkg-deb -x "$deb" "$work/$1"; done
  mv "$work/$1" "$cache/$1"
)

# The programs that the sandbox or the tests run, and the package that has each.
declare -A package_of=(
  [ip]=iproute2 [curl]=curl [ps]=procps [pgrep]=procps [openssl]=openssl [script]=bsdutils [git]=git [perl]=perl-base
  [time]=time [setcap]=libcap2-bin [ssh]=openssh-client [notary]=notary [notary-server]=notary [zsh]=zsh [fish]=fish
  [redis-server]=redis-server [redis-cli]=redis-tools
)

libraries_in() { echo "$1/usr/lib/$multiarch:$1/lib/$multiarch"; } # FOLDER

# Prints a wrapper script for an unpacked program, which would otherwise look for its files in the system's folders.
launcher() { # PROGRAM FOLDER
  local root=$2
  echo '#!/bin/bash'
  printf 'export LD_LIBRARY_PATH=%q${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}\n' "$(libraries_in "$root")"
  case $1 in
    git) printf 'export GIT_EXEC_PATH=%q GIT_TEMPLATE_DIR=%q\n' "$root/usr/lib/git-core" "$root/usr/share/git-core/templates" ;;
    openssl) printf 'export OPENSSL_CONF=%q\n' "$root/etc/ssl/openssl.cnf" ;;
    zsh) printf 'export ZDOTDIR=%q\n' "$root/zsh" ;;
  esac
  printf 'for path in %q/{usr/,}{bin,sbin}/%q; do [[ -x $path ]] && break; done\nexec "$path" "$@"\n' "$root" "$1"
}

download_programs() { # FOLDER PROGRAM...
  local root=$cache/$1 draft=$work/$1 program packages=()
  mkdir -p "$draft"/{launchers,zsh,usr/etc/fish}
  for program in "${@:2}"; do
    packages+=("${package_of[$program]}")
    launcher "$program" "$root" >"$draft/launchers/$program"
    chmod +x "$draft/launchers/$program"
  done
  # zsh reads the folder of its modules only from a start-up file. fish finds its own files if usr/etc/fish exists.
  printf 'module_path=(%q/*(/))\nfpath=(%q/**/)\n' "$root/usr/lib/$multiarch/zsh" "$root/usr/share/zsh/functions" \
    >"$draft/zsh/.zshenv"
  private_apt install -y --download-only --reinstall --no-install-recommends "${packages[@]}"
}

# Unpacks the given programs that are not on PATH, and adds them to PATH.
provide_programs() { # PROGRAM...
  local program folder missing=()
  for program in $(printf '%s\n' "$@" | sort); do type -P "$program" >/dev/null || missing+=("$program"); done
  ((${#missing[@]})) || return 0
  folder=programs-$(cksum <<<"${missing[*]}" | cut -d' ' -f1)
  provide "$folder" download_programs "$folder" "${missing[@]}"
  PATH=$PATH:$cache/$folder/launchers
}
