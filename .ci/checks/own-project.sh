#!/usr/bin/env bash
# Installs the package in a new project, and verifies and times a solver of the user's own there.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export DARCYLAB_CACHE="$work/cache"
darcylab() { node_modules/.bin/darcylab "$@"; }
commit() { git add -A && git -c user.name=check -c user.email=check@example.invalid commit -qm "$1"; }
exits() { local status=0 && "${@:2}" >"$work/log" 2>&1 || status=$? && test "$status" = "$1" || { cat "$work/log" && false; }; }

tarball="$work/$(cd "$root" && npm pack --silent --pack-destination "$work")"
mkdir "$work/heat" && cd "$work/heat" && git init -q
echo '{ "name": "heat", "private": true, "type": "module" }' >package.json
npm install --silent --prefer-offline --save-dev "$tarball"
darcylab init --project
darcylab verify studies | tail -n 1
grep -q "Verification of heat" reports/out/index.html
xmllint --noout reports/out/junit.xml reports/out/figures/*.svg
commit "Start"

# The studies in the docs compile under strict TypeScript, with no types but the package's, and pass.
mkdir studies/docs
for page in own-studies other-solvers; do
  sed -n '/^```ts$/,/^```$/{/^```/!p}' "node_modules/darcylab/docs/$page.md" >"studies/docs/$page.ts"
done
"$root/node_modules/.bin/tsc" --project .
exits 1 darcylab verify studies
darcylab golden update --reason "Two more studies" | tail -n 1
darcylab verify studies --out "$work/before" | tail -n 1

# A wall of first order fails the study, and cannot be recorded.
sed -i 's/: -now\[k\]/: 0/' src/heat.ts
exits 1 darcylab verify studies/heat-decay.ts --against "$work/before/results.json"
grep -q "now fails" reports/out/changes.html
exits 1 darcylab golden update studies/heat-decay.ts --reason "No"
git checkout -q src
exits 2 darcylab golden update cavity --reason "Not the user's to change"

# Its verdicts depend on the machine, so only this is checked: bench times the project's workload, and keeps its history there.
commit "More studies"
darcylab bench --record | tail -n 1
grep -q '"heat"' benchmarks/history.jsonl
