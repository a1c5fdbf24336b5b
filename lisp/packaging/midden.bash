# Completion for midden. The words come from its --help, so they are those of the installed version.
# shellcheck shell=bash

# _midden_words HEADING COMMAND...: the first word of each entry under that heading.
_midden_words() {
    "${@:2}" --help 2>/dev/null | sed -En "/^$1/,/^\$/s/^  ([^ =]+=?).*/\\1/p"
}

_midden() {
    local line=${COMP_LINE:0:COMP_POINT} command=("$1") words='' stem=''
    local word=${line##*[[:space:]]} current=${2#=}
    [[ $COMP_CWORD -gt 1 && ${COMP_WORDS[1]} =~ ^(compare|report)$ ]] && command+=("${COMP_WORDS[1]}")
    case $word in
    --gc=*)
        words=$(_midden_words Collectors "$1")
        stem=${current%"${current##*,}"}
        ;;
    --gc-option=*=*) ;;
    --gc-option=*) words=$(_midden_words Keys "$1" | sed 's/$/=/') ;;
    --gc-log-maps=*) words='on off' ;;
    -*=*) ;;
    -*) words=$(_midden_words Options "${command[@]}")$'\n--help' ;;
    *) ((COMP_CWORD > 1)) || words='compare report' ;;
    esac
    mapfile -t COMPREPLY < <(compgen -P "$stem" -W "$words" -- "${current#"$stem"}")
    if [[ $word != -* && ${#COMPREPLY[@]} -gt 0 ]]; then
        mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$current")
        compopt -o filenames 2>/dev/null
    fi
    [[ ${COMPREPLY[0]-} != *= ]] || compopt -o nospace 2>/dev/null
    return 0
}

complete -o default -F _midden midden
