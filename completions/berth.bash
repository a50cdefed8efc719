# bash completion for berth. It asks berth what to offer, and needs no other package.

_berth_complete() {
  local line=${COMP_LINE:0:COMP_POINT} word typed lead='' directive=0 rest
  local -a words=() offers=()
  # bash splits words at "=" and ":" too. The pieces that had no space between them are put together again.
  rest=$line
  for word in "${COMP_WORDS[@]:0:COMP_CWORD}" "${COMP_WORDS[COMP_CWORD]}"; do
    if [[ $rest == [[:space:]]* || ${#words[@]} == 0 ]]; then words+=(''); fi
    rest=${rest#"${rest%%[![:space:]]*}"}
    words[${#words[@]} - 1]+=${rest:0:${#word}}
    rest=${rest:${#word}}
  done
  typed=${words[${#words[@]} - 1]}
  [[ $typed == -*=* ]] && lead=${typed%%=*}=

  while IFS= read -r word; do
    if [[ $word == :* ]]; then directive=${word#:}; else offers+=("$lead$word"); fi
  done < <("${words[0]/#\~/$HOME}" __completeNoDesc "${words[@]:1}" 2>/dev/null)

  COMPREPLY=()
  ((directive & 1)) && return
  # bash replaces only the last piece, which it passes as $2.
  for word in "${offers[@]}"; do
    [[ $word == "$typed"* ]] && COMPREPLY+=("${word:${#typed}-${#2}}")
  done
  ((directive & 2)) && compopt -o nospace 2>/dev/null
  if ((directive & 16)); then
    compopt -o dirnames 2>/dev/null
  elif ! ((directive & 4)); then
    compopt -o default 2>/dev/null
  fi
  return 0
}

complete -F _berth_complete berth
