#!/bin/sh
# Prints the page as C: page.html with its style sheet and scripts inside it, in two strings that
# meet where the results go. The strings are empty if there is no Chart.js at the given path.
#
#   lisp/page/embed.sh CHART-JS
set -eu

folder=$(dirname "$0")
chart_js=$1

# Neither `</script` nor `<!--` may stand in a script element, and no source map comes along.
inline_script() {
    echo '<script>'
    sed -e 's,</script,<\\/script,g' -e 's,<!--,\\x3c!--,g' -e '/^\/\/# sourceMappingURL=/d' <"$1"
    printf '\n</script>\n'
}

whole_page() {
    while IFS= read -r line; do
        name=${line%\"*}
        name=${name##*\"}
        case $line in
        '<script src="chart.js">'*) inline_script "$chart_js" ;;
        '<script src='*) inline_script "$folder/$name" ;;
        '<link rel="stylesheet"'*) echo '<style>' && cat "$folder/$name" && echo '</style>' ;;
        *) printf '%s\n' "$line" ;;
        esac
    done <"$folder/page.html"
}

# define_string NAME SED-SCRIPT: the script deletes the other part of the page.
define_string() {
    echo "const char $1[] = \"\""
    [ -z "$page" ] || printf '%s\n' "$page" | sed "$2" | od -An -v -tx1 | sed 's/ /\\x/g; s/.*/"&"/'
    echo ';'
}

page=''
if [ -f "$chart_js" ]; then
    page=$(whole_page)
fi
define_string page_before_results '/^RESULTS$/,/^<\/html>$/d'
define_string page_after_results '1,/^RESULTS$/d'
