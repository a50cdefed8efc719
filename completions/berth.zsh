#compdef berth
# zsh completion for berth. It asks berth what to offer.

_berth() {
  local line directive
  local -a lines offers spacing
  lines=("${(@f)$(${~words[1]} __complete "${(@Q)words[2,CURRENT-1]}" "${(Q)PREFIX}" 2>/dev/null)}")
  # Only the last line is the directive. It must be a number, because arithmetic would evaluate any other text.
  [[ $lines[-1] == :<-> ]] || return 1
  directive=${lines[-1]#:}
  for line in "${(@)lines[1,-2]}"; do
    # _describe wants "word:description", with the word's own backslashes and colons escaped.
    [[ -n $line ]] && offers+=("${${${line//\\/\\\\}//:/\\:}/$'\t'/:}")
  done
  ((directive & 1)) && return 1
  [[ $PREFIX == -*=* ]] && compset -P 1 '*='
  ((directive & 2)) && spacing=(-S '')
  ((${#offers})) && _describe 'berth' offers "${spacing[@]}" && return 0
  if ((directive & 16)); then
    _files -/
  elif ! ((directive & 4)); then
    _files
  fi
}

# From $fpath this file is the function's body. When it is sourced, it registers the function.
if [[ $funcstack[1] == _berth ]]; then _berth "$@"; else compdef _berth berth; fi
