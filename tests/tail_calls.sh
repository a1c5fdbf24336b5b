#!/usr/bin/env bash
# Fails if an instruction handler calls the next one where it should jump to it, which would use up
# the C stack in a long loop. The binary must have debugging information.
#
#   [OBJDUMP=PROGRAM] tests/tail_calls.sh BINARY
#
# A dispatch is an indirect branch that comes from lisp/vm/dispatch.h, or one in lisp/vm that has no
# line since the compiler merged several. Each must be a jump, and so must every direct branch to a
# function that leads to one by jumps.
set -euo pipefail

# Prints "call|jump ADDRESS FUNCTION TARGET" for x86-64 and AArch64; an indirect TARGET is "*".
branches=$("${OBJDUMP:-objdump}" --disassemble --no-show-raw-insn "$1" | awk '
    /^[0-9a-f]+ <.*>:$/ { name = substr($2, 2, length($2) - 3); next }
    { sub(/notrack /, ""); sub(/[ \t]+(#|\/\/) .*/, "") }
    $2 ~ /^(callq?|blr?|j[a-z]+|br?|b\..*|[ct]bn?z)$/ {
        target = match($0, /<[^+>]*/) ? substr($0, RSTART + 1, RLENGTH - 1) : "*"
        print ($2 ~ /^(call|bl)/ ? "call" : "jump"), substr($1, 1, length($1) - 1), name, target
    }')
indirect=$(grep '\*$' <<<"$branches")

{
    cut -d ' ' -f 2 <<<"$indirect" | addr2line --exe="$1" | paste <(echo "$indirect") -
    grep -v '\*$' <<<"$branches"
} | awk '
    $4 != "*" { kind[NR] = $1; from[NR] = $3; to[NR] = $4 }
    $3 !~ /^run_[A-Z]/ && /lisp\/vm\/(run\.c|instructions\.h):/ { next } # the table of a switch
    /lisp\/vm\/(dispatch\.h:|.*:[?0]( |$))/ {
        dispatches[$3]
        if ($1 == "jump") jumps++
        else { print $3 " calls the next handler"; faults++ }
    }
    END {
        do {
            grown = 0
            for (i in kind)
                if (kind[i] == "jump" && to[i] in dispatches && !(from[i] in dispatches)) {
                    dispatches[from[i]]
                    grown = 1
                }
        } while (grown)
        for (i in kind)
            if (kind[i] == "call" && to[i] in dispatches) {
                print from[i] " calls " to[i] ", which goes on to the next handler"
                faults++
            }
        printf "%d dispatches by a jump, %d by a call\n", jumps, faults
        exit faults > 0 || jumps == 0
    }'
