#!/usr/bin/env bash
# Runs the papers' experiments at the tiny scale, and checks the page that they write.
#
#   tests/papers.sh BUILD-FOLDER
set -eu

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
    echo "FAIL papers: $1"
    cat "$scratch/errors"
    exit 1
}

write_page() {
    examples/experiments/run.sh "$build" tiny "$scratch/raw" "$scratch/$1" "$2" 2>"$scratch/errors"
}

build=$1
write_page measured all || fail "a run failed"
page=$scratch/measured/papers.md
[[ $(grep -c '^## ' "$page") == 5 ]] || fail "the page does not have five papers"
grep -q '| \*\*agrees\*\* |' "$page" || fail "the page has no verdicts"
! grep -E '#f\b|[+-](nan|inf)\.0' "$page" || fail "a missing figure is shown raw"
sed -n 's/^!\[.*(\(.*\))$/\1/p' "$page" | while read -r plot; do
    grep -q '</svg>' "$scratch/measured/$plot" || fail "$plot is not whole"
done

write_page recalled none || fail "the stored measurements do not load"
diff -r "$scratch/measured" "$scratch/recalled" || fail "stored measurements give another page"

sed -i 3d "$scratch/raw/swiper.raw"
! write_page recalled none || fail "measurements of other experiments are taken"
grep -q 'swiper.raw is not from these experiments' "$scratch/errors" || fail "no reason is given"
echo "papers: the experiments run"
