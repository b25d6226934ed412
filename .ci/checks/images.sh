#!/usr/bin/env bash
# One asymmetric volume, written by tifffile, libtiff, ImageMagick, VTK and NumPy, must come back voxel for voxel.
set -euo pipefail
cd "$(dirname "$0")/../.."
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
node cli/build.js
/usr/bin/python3 .ci/write-images.py "$folder"
node .ci/read-images.js "$folder"
