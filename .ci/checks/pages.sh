#!/usr/bin/env bash
# Makes a page of each kind that a user gets, and works it in headless Chromium.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
darcylab() { node "$root/cli/bin.js" "$@" >/dev/null; }

cat >block.json <<'CASE'
{
  "version": 1, "title": "A gate and a probe in 3D </script>", "units": "SI",
  "grid": { "cells": [16, 12, 8], "spacing": "5 mm" },
  "fluid": { "dynamicViscosity": "0.1 Pa*s", "density": 1100 },
  "boundaries": { "xMin": "wall", "xMax": "vent", "yMin": "wall", "yMax": "wall", "zMin": "wall", "zMax": "wall" },
  "patches": [{ "name": "<gate>", "face": "xMin", "region": { "box": { "min": [0, 0, 0], "max": [0.005, 0.04, 0.03] } }, "pressure": "1 bar" }],
  "media": [{ "porosity": 0.5, "permeability": 1e-10 }],
  "liquid": [],
  "probes": [{ "name": "</script>", "at": [0.075, 0.0325, 0.0225] }],
  "stop": { "filled": 0.5 }
}
CASE
darcylab run block.json --out block
darcylab run "$root/cases/bond-line.json" --out bond-line
darcylab run "$root/cases/channel.json" --out channel
darcylab sweep "$root/cases/bond-line.json" --vary "glueLine.pressure=0.2 MPa,0.8 MPa" --vary "glueLine.spread=150 g/m^2,250 g/m^2" --out sweep
sed -n '/^```csv/,/^```$/p' "$root/docs/tutorial.md" >cure.csv
darcylab fit-viscosity cure.csv --out fit
node "$root/.ci/pages.js" block bond-line channel sweep fit | tee found
grep -qx "block: 4 field(s), 3 plane(s), a slider" found
grep -qx "bond-line: 5 field(s), 1 plane(s), a slider" found
grep -qx "channel: 2 field(s), 1 plane(s)" found
