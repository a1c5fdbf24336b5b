#!/usr/bin/env bash
# Has midden write pages, and runs the checks of this folder inside them, in headless Chromium.
#
#   tests/browser/run.sh MIDDEN MIDDEN-WITHOUT-CHART-JS
set -u

here=$(cd "$(dirname "$0")" && pwd)
MIDDEN=$(realpath "$1")
without_chart_js=$(realpath "$2")
unset MIDDEN_GC MIDDEN_PATH
# shellcheck source=tests/cli/harness.sh
. "$here/../cli/harness.sh"
# shellcheck source=tests/browser/chromium.sh
. "$here/chromium.sh"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit

# check_page SCRIPT...: the console must say that all checks passed, and nothing else. Script errors
# and refused requests would show there too.
check_page() {
    with_scripts page.html "$here/checks.js" "${@/#/$here/}" >checked.html
    command_line="chromium, with $*"
    open_page checked.html --window-size=1280,900 --virtual-time-budget=20000 \
        --enable-logging=stderr --dump-dom >dom 2>stderr || fail "the browser failed"
    sed -n 's/^[^ ]*:CONSOLE[^ ]* "\(.*\)/\1/p' stderr | sed 's/", source: .*//' >stdout
    : >stderr
    expect_exactly stdout 'all checks passed'
}

test_a_comparison_is_drawn_and_its_names_stay_text() {
    local program='<img src=x onerror=injected=1>&amp; "é".scm'
    cp "$here/churn.scm" "$program"
    midden compare --gc=mark-sweep,generational,zero --heap=6M,12M --runs=2 --html=page.html \
        "$program" '</script><script>injected=1</script>' '<!--<script>' </dev/null
    check_page comparison.js
}

test_known_logs_give_known_figures() {
    midden report "$here/known.log" "$here/cut.log" --html=page.html
    expect_status 0
    check_page known.js arithmetic.js
}

test_a_run_without_collections_says_so() {
    midden --gc-log=run.log -e 1
    midden report run.log --html=page.html
    expect_status 0
    check_page idle.js
}

test_a_build_without_chart_js_says_what_to_install() {
    MIDDEN=$without_chart_js
    midden -p '(+ 1 2)'
    expect_success 3
    midden report "$here/known.log"
    expect_status 0
    midden report "$here/known.log" --html=page.html
    expect_failure 2 libjs-chart.js
    midden compare --html=page.html "$here/churn.scm" </dev/null
    expect_failure 2 libjs-chart.js
    [[ ! -e page.html ]] || fail "it left a page"
}

run_tests | awk '/^ok / { passed++; next } /^not ok / { failed++ } { print }
    END { printf "%d passed, %d failed\n", passed, failed; exit failed > 0 || passed == 0 }'
