#!/bin/sh
# Prints the Debian package's copyright file. The notices of what the command embeds come from the
# installed packages that it was built with.
#
#   lisp/packaging/notices.sh CHART-JS JANSSON
#
# Both are the files that the build used; JANSSON is no path if it was linked as a shared library.
set -eu

heading() {
    printf '\n\n%s\n%s\n\n' "$1" "$(echo "$1" | sed 's/./=/g')"
}

# notice_for NAME FILE
notice_for() {
    if ! owner=$(dpkg-query --search "$(realpath "$2")" 2>/dev/null); then
        echo "$2 belongs to no Debian package, so the licence of $1 is missing" >&2
        return
    fi
    package=${owner%%:*}
    heading "$1, from $package $(dpkg-query --show --showformat='${Version}' "${owner%%: *}")"
    cat "/usr/share/doc/$package/copyright"
}

echo "This file states no terms for midden itself. It holds the notices of the works
of others that /usr/bin/midden embeds."

if [ -f "$1" ]; then
    notice_for Chart.js "$1"
    # Debian's file need not name the authors of all that Chart.js bundles, but these comments do.
    heading 'Chart.js and what it bundles, from the script itself'
    sed -n '/\/\*!$/,/^ *\*\//{ s/^ \* //p; s/^ *\*\/.*//p; }' "$1"
fi
case $2 in /*) notice_for Jansson "$2" ;; esac
