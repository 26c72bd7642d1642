# shellcheck shell=bash
# Sourced by the scripts beside it, from the repository's root: installs the programs that they need.

missing=()

# need PACKAGE COMMAND…: the Debian package is missing if the command fails.
need() { local package=$1; shift; "$@" >/dev/null 2>&1 || missing+=("$package"); }

install_missing() {
  ((${#missing[@]})) || return 0
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# from_conda FOLDER PROGRAM PACKAGE…: installs the packages in the folder, unless it has the program.
from_conda() { [[ -x $1/bin/$2 ]] || micromamba create -q -y -p "$PWD/$1" -c conda-forge "${@:3}" >/dev/null; }

# debian FOLDER PACKAGES: a minimal root file system.
debian() {
  [[ -d $1 ]] && return
  rm -rf "$1.part"
  mkdir -p "$(dirname "$1")"
  mmdebstrap --quiet --variant=essential --include="$2" bookworm "$1.part"
  mv "$1.part" "$1"
}

install_kubernetes() {
  local folder=artifacts/kubernetes/programs
  from_conda $folder coredns kubernetes-{server,node,client}=1.34 etcd coredns
  PATH=$PWD/$folder/bin:$PATH
}
