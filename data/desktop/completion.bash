# shellcheck shell=bash
# Completes galvo and galvo-cli. Commands and options come from the programs' own --help.

_galvo_complete() {
  local word=$2 before=$3 help=("$1") choices

  if [[ $1 == *galvo-cli ]] && ((COMP_CWORD > 1)); then
    help+=("${COMP_WORDS[1]}")
  fi

  if [[ $1 == *galvo-cli ]] && ((COMP_CWORD == 1)); then
    choices="$("$1" --help 2>/dev/null | sed -nE 's/^  ([a-z-]+) .*/\1/p') --help --version"
  elif [[ $before == --source ]]; then
    choices="sim biosemi replay: actiview: cyton: rda: cap:"
  elif [[ $word == -* ]]; then
    choices=$("${help[@]}" --help 2>/dev/null | sed -nE 's/^  (-., )?(--[a-z-]+).*/\2/p')
  else
    return
  fi

  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
  if [[ ${COMPREPLY[0]-} == *: ]]; then
    compopt -o nospace 2>/dev/null
  fi
}

complete -o default -F _galvo_complete galvo galvo-cli
