# bash completion for berth. It asks berth what to offer, and needs no other package.

# Removes the quoting from $1 without expanding anything. Sets $text, and sets $quote to the quote that is still open.
_berth_unquote() {
  local at char
  text='' quote=''
  for ((at = 0; at < ${#1}; at++)); do
    char=${1:at:1}
    if [[ $char == "$quote" ]]; then
      quote=''
    elif [[ -z $quote && $char == [\'\"] ]]; then
      quote=$char
    elif [[ $char == \\ && (-z $quote || ($quote == \" && ${1:at+1:1} == [\\\"\$\`])) ]]; then
      at=$((at + 1))
      text+=${1:at:1}
    else
      text+=$char
    fi
  done
}

# Sets $text to the form of $1 that stays plain text after the open quote $2, or outside quotes if $2 is empty.
_berth_quote() {
  local at char
  text=''
  for ((at = 0; at < ${#1}; at++)); do
    char=${1:at:1}
    case $2$char in
      \'\' | \"\!) text+=$2\\$char$2 ;;
      \"[\\\"\$\`] | [\ \\\'\"\$\`\!\#\&\(\)\*\;\<\>\?\[\]\^\{\|\}\~]) text+=\\$char ;;
      *) text+=$char ;;
    esac
  done
  # Readline takes a quote at either end of the text for the word's own opening or closing quote.
  [[ -n $2 && $text == "$2"* ]] && text=$2$text
  [[ -n $2 && $text == *"$2" ]] && text+=$2
}

_berth_complete() {
  local rest=${COMP_LINE:0:COMP_POINT} word typed kept open text quote lead='' directive
  local -a words=() arguments=() lines=()
  # bash splits words at "=" and ":" too. The pieces that had no space between them are put together again.
  for word in "${COMP_WORDS[@]:0:COMP_CWORD}" "${COMP_WORDS[COMP_CWORD]}"; do
    if [[ $rest == [[:space:]]* || ${#words[@]} == 0 ]]; then words+=(''); fi
    rest=${rest#"${rest%%[![:space:]]*}"}
    words[${#words[@]} - 1]+=${rest:0:${#word}}
    rest=${rest:${#word}}
  done
  # bash replaces only the last piece, which it passes as $2. What comes before that piece is kept.
  word=${words[${#words[@]} - 1]}
  _berth_unquote "${word%"$2"}"
  kept=$text open=$quote
  for word in "${words[@]}"; do
    _berth_unquote "$word"
    arguments+=("$text")
  done
  typed=$text
  [[ $typed == -*=* ]] && lead=${typed%%=*}=

  COMPREPLY=()
  while IFS= read -r word; do
    lines+=("$word")
  done < <("${arguments[0]/#\~/$HOME}" __completeNoDesc "${arguments[@]:1}" 2>/dev/null)
  # Only the last line is the directive. It must be a number, because arithmetic would evaluate any other text.
  [[ ${#lines[@]} != 0 && ${lines[${#lines[@]} - 1]} =~ ^:([0-9]+)$ ]] || return 0
  directive=${BASH_REMATCH[1]}
  ((directive & 1)) && return 0
  for word in "${lines[@]:0:${#lines[@]}-1}"; do
    word=$lead$word
    [[ $word == "$typed"* ]] || continue
    _berth_quote "${word:${#kept}}" "$open"
    COMPREPLY+=("$text")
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
