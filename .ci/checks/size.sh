#!/usr/bin/env bash
# The solver stays small enough to read in an afternoon. Its tests do not count.
set -euo pipefail
cd "$(dirname "$0")/../.."

lines=$(find solver -name '*.ts' ! -name '*.test.ts' -exec cat {} + | wc -l)
loose=$(find solver -maxdepth 1 -name '*.ts' ! -name '*.test.ts' | wc -l)
echo "solver/ has $lines lines, and $loose files at its top. The limits are under 6500, and 10."
[ "$lines" -lt 6500 ] && [ "$loose" -le 10 ]
