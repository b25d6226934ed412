#!/usr/bin/env bash
# No unused file, export or dependency, and a package of the shape that its package.json promises.
set -euo pipefail
cd "$(dirname "$0")/../.."

node cli/build.js
npx knip
npx publint --strict
