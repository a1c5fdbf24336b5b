#!/bin/sh
# Prints, as C, the entries of the manual that stand in Scheme files: each `;;> ` comment, with the
# `;;>   ` lines that continue it. Its library is named by the file's place below boot/.
#
#   lisp/cli/manual_text.sh boot/FILE...
set -eu

echo '#include "lisp/cli/manual.h"'
echo 'const struct boot_comment boot_comments[] = {'
awk '
    function end_entry() { if (is_open) print "},"; is_open = 0 }
    !sub(/^ *;;> /, "") { end_entry(); next }
    { gsub(/[\\"?]/, "\\\\&") }
    sub(/^  /, " ") { print "\"" $0 "\""; next }
    {
        end_entry()
        split(FILENAME, parts, /[\/.]/)
        print "{\"" parts[2] " " parts[3] "\", \"" $0 "\""
        is_open = 1
    }
    END { end_entry() }
' "$@"
echo '};'
echo 'const size_t boot_comment_count = sizeof boot_comments / sizeof *boot_comments;'
