#!/bin/sh
# Checks the code against the diagram in docs/architecture.md, which lists the folders from the top
# down. A file may include and call only what is in its own folder or in one below it, and lisp/ may
# include only the headers in gc/ itself. A line such as gc/collectors/* stands for all the folders
# there, which may not use each other. Run it from the top of the project.
#
#   tests/lint/layers.sh BUILD FOLDER...
#
# Calls are read from the objects in BUILD, so that a declaration outside a header is no way round.
set -eu

build=$1
shift
diagram=docs/architecture.md

sources=$(find "$@" -name '*.[ch]' | sort)
objects=$(echo "$sources" | sed -n "s|\(.*\)\.c\$|$build/\1.o|p")
# shellcheck disable=SC2086 # these are lists of paths without spaces
symbols=$(nm --print-file-name --extern-only --portability $objects)

# shellcheck disable=SC2086
echo "$symbols" | awk -v diagram="$diagram" -v build="$build" -v checked=" $* " '
    function complain(place, text) { print place ": " text; failed = 1 }

    function folder_of(path) { sub(/\/[^\/]*$/, "", path); return path }

    function layer_of(folder) { return folder in depth ? folder : folder_of(folder) "/*" }

    function may_use(user, used) {
        if (user == used || !(layer_of(user) in depth)) # the latter is reported apart
            return 1
        return layer_of(used) in depth && depth[layer_of(used)] > depth[layer_of(user)]
    }

    function check_include(file, line, header) {
        if (header !~ /\//)
            return
        if (file ~ /^lisp\// && header ~ /^gc\/.*\//)
            complain(file ":" line, "includes " header ", which is not a public header of gc")
        else if (header ~ /\.\.\// || !may_use(folder_of(file), folder_of(header)))
            complain(file ":" line, "includes " header ", which is not below it in " diagram)
    }

    BEGIN {
        for (i = 3; i < ARGC; i++)
            folders[folder_of(ARGV[i])]
    }

    FILENAME == diagram {
        if (/^    (gc|lisp)(\/[a-z0-9_*]+)*  +[^ ]/) {
            if ($1 in depth)
                complain(diagram ":" FNR, $1 " is listed twice")
            depth[$1] = FNR
        }
        next
    }

    FILENAME !~ /\.[ch]$/ {
        source = substr($1, length(build) + 2)
        sub(/o:$/, "c", source)
        if ($3 == "U")
            uses[source, $2]
        else
            home[$2] = folder_of(source)
        next
    }

    /^ *# *include *("|<(gc|lisp)\/)/ {
        split($0, parts, /["<>]/)
        check_include(FILENAME, FNR, parts[2])
    }

    END {
        for (use in uses) {
            split(use, parts, SUBSEP)
            if (parts[2] in home && !may_use(folder_of(parts[1]), home[parts[2]]))
                complain(parts[1], "uses " parts[2] " of " home[parts[2]] ", which is not below it in " diagram)
        }
        for (folder in folders) {
            has_code[layer_of(folder)]
            if (!(layer_of(folder) in depth))
                complain(folder, "this folder is missing from " diagram)
        }
        for (layer in depth) {
            split(layer, parts, "/")
            if (index(checked, " " parts[1] " ") && !(layer in has_code))
                complain(diagram ":" depth[layer], layer " has no C files")
        }
        exit failed
    }
' "$diagram" - $sources >&2
