# The statistics behind docs/papers.md, on simulated measurements.
# shellcheck shell=bash
if "$MIDDEN" -I "$TESTS/../examples/experiments" "$TESTS/lab/papers_method.scm"; then
    echo "ok verdicts_follow_known_differences"
else
    echo "not ok verdicts_follow_known_differences"
fi
