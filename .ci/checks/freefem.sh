#!/usr/bin/env bash
# Puts FreeFEM through the portable studies, and then three faulty copies of its adapter.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
adapter="$root/docs/examples/freefem.mjs"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
darcylab() { node "$root/cli/bin.js" "$@"; }

darcylab verify --solver "node '$adapter'" --out "$root/reports/out/freefem" | tail -n 1
node "$root/.ci/require-passed.js" "$root/reports/out/freefem/results.json" poiseuille cavity brinkman-channel \
  anisotropic-channel rotated-tensor hard-axis-leak layered-media solute-transport

# plant NAME STUDY OLD NEW: the study must fail by a gate. A crash would show nothing.
plant() {
  local text
  text=$(<"$adapter")
  [[ $text == *"$3"* ]] || { echo "$1: the adapter no longer has the text $3" >&2 && exit 1; }
  printf '%s\n' "${text/"$3"/"$4"}" >"$1.mjs"
  if darcylab verify "$2" --solver "node $1.mjs" --out "$1" >/dev/null; then echo "$1 passed $2" >&2 && exit 1; fi
  node -e '
    const [{ name, solver, reason, gates }] = require(process.argv[1]).studies;
    const gate = gates.find(({ passed }) => !passed);
    if (reason || !gate) throw new Error(`${solver} failed no gate: ${reason}`);
    console.log(`${solver} fails ${name}: ${gate.name} is ${gate.computed.toPrecision(3)}`);' "./$1/results.json"
}

plant misplaced-wall poiseuille '${ny} * y]' '(${ny} + 0.5) * y]'
plant dropped-porosity brinkman-channel 'nu / eps * (grad' 'nu * (grad'
plant transposed-rotation rotated-tensor 'rotation[i][n] * rotation[j][n]' 'rotation[n][i] * rotation[n][j]'
