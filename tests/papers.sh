#!/usr/bin/env bash
# Runs the papers' experiments at the tiny scale, and checks what they write. The build without the
# barrier would take a minute to make, so the usual one stands for it.
#
#   tests/papers.sh BUILD-FOLDER
set -eu

build=$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
    echo "FAIL papers: $1"
    cat "$scratch/errors"
    exit 1
}

# papers ONLY RAW-FOLDER PAGE-FOLDER
papers() {
    examples/experiments/run.sh "$build" "$build" tiny 1 "$1" "$scratch/$2" "$scratch/$3" \
        2>"$scratch/errors"
}

compare() {
    "$build/midden" examples/experiments/compare.scm "$scratch/$1" "$scratch/$2" >"$scratch/errors"
}

papers all raw measured || fail "a run failed"
page=$scratch/measured/papers.md
[[ $(grep -c '^## Measurements: ' "$page") == 5 ]] || fail "the page does not have five papers"
! grep -E '#f\b|#<|[+-](nan|inf)\.0' "$page" || fail "a missing figure is shown raw"
sed -n 's/^!\[.*(\(.*\))$/\1/p' "$page" | while read -r plot; do
    grep -q '</svg>' "$scratch/measured/$plot" || fail "$plot is not whole"
done

# This verdict rests on a count, and so holds on any machine.
grep -q 'The tree takes under 1%.*\*\*agrees\*\*' "$page" || fail "parser's small tree is not found"
grep -q 'In a heap of 2 GB.*(.* to .*) |' "$page" || fail "a timed figure has no interval"

if command -v valgrind >/dev/null && (($(nproc) > 1)); then
    ! grep 'A run that it needs gave no figure' "$page" || fail "an experiment gave no figure"

    # A pass reads each line of the heap once, and little else.
    sed -n 's/.*marking=1.*(ordinary (bytes . \([0-9]*\))[^f]*(first-misses . \([0-9]*\)).*/\1 \2/p' \
        "$scratch/raw/linear-mark.raw" | tail -1 | {
        read -r bytes misses && ((misses > bytes / 64 && misses < 8 * bytes / 64))
    } || fail "the simulator does not count the marking"
fi

cp -r "$scratch/raw" "$scratch/before"
papers none raw recalled || fail "the stored measurements do not load"
diff -r "$scratch/measured" "$scratch/recalled" || fail "stored measurements give another page"
diff -r "$scratch/before" "$scratch/raw" || fail "writing the page again changes the measurements"

compare raw before || fail "equal runs are said to differ"
sed -i '/The tree takes under 1%/s/"agrees"/"disagrees"/' "$scratch/before/verdicts"
! compare raw before || fail "opposite verdicts pass"
grep -q '^OPPOSITE mark-and-split' "$scratch/errors" || fail "the opposite claim is not named"

papers mark-and-split alone recalled || fail "one paper does not run alone"
[[ $(grep -c '^## Measurements: ' "$scratch/alone/papers.md") == 1 ]] || fail "it has no page"
diff -r "$scratch/measured" "$scratch/recalled" || fail "a part of the page replaces the whole"

sed -i '$d' "$scratch/raw/swiper.raw"
! papers none raw recalled || fail "incomplete measurements are taken"
grep -q 'swiper.raw is not from these experiments' "$scratch/errors" || fail "no reason is given"
echo "papers: the experiments run"
