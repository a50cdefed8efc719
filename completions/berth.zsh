#compdef berth
# zsh completion for berth. It asks berth what to offer.

_berth() {
  local line directive=0
  local -a offers spacing
  for line in "${(@f)$(${~words[1]} __complete "${(@Q)words[2,CURRENT-1]}" "${(Q)PREFIX}" 2>/dev/null)}"; do
    if [[ $line == :* ]]; then
      directive=${line#:}
    elif [[ -n $line ]]; then
      # _describe wants "word:description", with the word's own colons escaped.
      offers+=("${${line//:/\\:}/$'\t'/:}")
    fi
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
