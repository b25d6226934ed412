#!/usr/bin/env bash
# Every example gives the same bits on Node 20, 22 and 24.
set -euo pipefail
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

node cli/build.js
node .ci/field-digests.js >"$work/here.txt"
test -s "$work/here.txt"
for major in 20 22 24; do
  [[ $(node --version) == "v$major."* ]] && continue
  npm install --silent --prefix "$work/$major" "node@$major"
  "$work/$major/node_modules/node/bin/node" .ci/field-digests.js | diff "$work/here.txt" -
  echo "Node $major gives the fields of Node $(node --version) in $(wc -l <"$work/here.txt") examples."
done
