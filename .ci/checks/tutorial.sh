#!/usr/bin/env bash
# Follows docs/tutorial.md to the letter.
set -euo pipefail
node "$(dirname "$0")/../tutorial.js"
