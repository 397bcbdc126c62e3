# shellcheck shell=bash
# Completion for plcc. The options, warnings and targets come from plcc itself.
_plcc() {
    local line=${COMP_LINE:0:COMP_POINT} plcc=$1 words
    local word=${line##* }
    # Bash ends a word at `=`, so only what follows it is replaced.
    local value=${word#*=}
    case $word in
    --target=*) words=$("$plcc" --print-targets) ;;
    -std=*) words="iec codesys openpcs" ;;
    --on-fault=*) words="stop return" ;;
    --oformat=*) words="elf binary ihex" ;;
    -fdiagnostics-color=*) words="auto always never" ;;
    -*=*) return ;;
    -W*) words="-Wall -Werror $("$plcc" --help | sed -nE '/^Warnings/,$s/^ +-W([a-z-]+).*/-W\1 -Wno-\1/p')" ;;
    -*) words=$("$plcc" --help | sed -nE '/^Warnings/q; s/^ +(-[^ =,]+[=,]?).*/\1/p') ;;
    *)
        [[ $3 == -x ]] || return
        words="st il winfact t200 ge30 ge70 none"
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$value")
    [[ ${COMPREPLY[0]-} != *[=,] ]] || compopt -o nospace 2>/dev/null || true
}
complete -o default -F _plcc plcc
