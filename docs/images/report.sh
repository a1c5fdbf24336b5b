#!/usr/bin/env bash
# Redraws report.png from a fresh comparison. Use an otherwise idle machine.
#
#   docs/images/report.sh MIDDEN
set -eu

here=$(cd "$(dirname "$0")" && pwd)
midden=$(realpath "$1")
most_bytes=150000
# shellcheck source=tests/browser/chromium.sh
. "$here/../../tests/browser/chromium.sh"
if ! command -v pngquant >/dev/null; then
    echo "pngquant was not found. Run make setup-dev." >&2
    exit 1
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cd "$here/../../examples/benchmarks"
"$midden" compare --gc=mark-sweep,immix,rc-immix,copy,generational --heap=20M,28M,40M,64M --runs=5 \
    --html="$scratch/page.html" gcbench.scm </dev/null

cd "$scratch"
with_scripts page.html "$here/report.js" >picture.html
open_page picture.html --window-size=1600,1000 --hide-scrollbars --virtual-time-budget=5000 \
    --screenshot="$scratch/whole.png" 2>errors || { cat errors >&2 && exit 1; }
pngquant --nofs --strip --output small.png 128 whole.png
if (($(wc -c <small.png) > most_bytes)); then
    echo "The picture has more than $most_bytes bytes." >&2
    exit 1
fi
cp small.png "$here/report.png"
