#!/usr/bin/env bash
# Installs the package outside the checkout, from a tarball and from a git URL, and uses it as a user would.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export DARCYLAB_CACHE="$work/cache"

fingerprint() { find node_modules -type f -printf '%p %s %T@\n' | sort | sha256sum; }

# use NAME SOURCE BACKEND PATH
use() {
  mkdir "$work/$1" && cd "$work/$1"
  echo '{ "private": true, "type": "module" }' >package.json
  npm install --silent "$2"
  local before path=$4
  before=$(fingerprint)
  darcylab() { PATH=$path node_modules/.bin/darcylab "$@"; }

  darcylab verify faces cavity examples equation-map --quick | tail -n 5
  darcylab init channel
  darcylab run channel.json --out channel --json | grep "\"backend\": \"$3\""
  test -s channel/figures/velocity-along-y.svg
  node -e 'require("fs").writeFileSync("duct.raw", new Uint8Array(512).map((_, k) => Number(k % 8 < 2)))'
  darcylab permeability duct.raw --shape 8,8,8 --solid 1 --out duct --json | grep '"porosity": 0.75'
  node -e 'import("darcylab").then(({ Simulation }) => Simulation.create({ cells: [4, 4, 4], viscosity: 0.1 }, { threads: 2 }))'
  test "$before" = "$(fingerprint)"
}

mkdir "$work/bare" && ln -s "$(command -v node)" "$work/bare/node"
use tarball "$work/$(cd "$root" && npm pack --silent --pack-destination "$work")" wasm "$work/bare"
use git "git+file://$root" native "$PATH"

export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
mpirun --oversubscribe -n 2 node_modules/.bin/darcylab run channel.json --out ranks
mpirun --oversubscribe -n 2 node_modules/.bin/darcylab permeability duct.raw --shape 8,8,8 --solid 1 --axis y
for folder in channel ranks; do /usr/bin/python3 "$root/.ci/read-vtk.py" "$folder"; done
