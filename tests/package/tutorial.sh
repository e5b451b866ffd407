# Runs the `console` blocks of the README and the manual as they are written, against the installed package.
#
# In a `console` block, a line that starts with "$ " is a command, and the lines under it must appear in its output
# in that order; "..." marks a gap. A command must succeed unless the next one is `echo $?`. A block marked
# `needs=PROGRAM` is left out if the build has no such program, and one marked `to=FILE` is saved under that name.
source "$(dirname "$0")/common.sh"
install_proust

squeezed() { tr -s ' \t\n' ' ' | sed 's/^ //; s/ $//'; }

last_status=0 unread=
run_command() {
  echo "\$ $1"
  if [[ $1 == 'echo $?' ]]; then
    unread=$last_status last_status=0
    return
  fi
  ((last_status == 0)) || fail "the command before that one exited with $last_status"
  eval "$1" >"$scratch/output" 2>&1 </dev/null || last_status=$?
  cat "$scratch/output"
  unread=$(squeezed <"$scratch/output")
}

expect_line() {
  local wanted
  wanted=$(squeezed <<<"$1")
  [[ $wanted != ... ]] || return 0
  [[ $unread == *"$wanted"* ]] || fail "the output lacks: $1"
  unread=${unread#*"$wanted"}
}

commands=0
run_page() {
  local page=$1 block='' line
  while IFS= read -r line; do
    if [[ $line == '```'* ]]; then
      block=${line#'```'}
      if [[ $block == *' needs='* && ! -x $prefix/bin/${block#*=} ]]; then
        echo "left out: a block of $page that needs ${block#*=}"
        block=
      fi
      [[ $block != *' to='* ]] || : >"${block#*=}"
    elif [[ $block == *' to='* ]]; then
      printf '%s\n' "$line" >>"${block#*=}"
    elif [[ $block == console* && $line == '$ '* ]]; then
      run_command "${line#'$ '}"
      ((++commands))
    elif [[ $block == console* ]]; then
      expect_line "$line"
    fi
  done <"$page"
  ((last_status == 0)) || fail "the last command of $page failed"
}

# The compiler finds the headers as it would under /usr/local, and as a reader does who works in a clone.
export CPATH=$prefix/include
mkdir -p reader/runtime
ln -s "$prefix/include" reader/runtime/include
for page in "$source_dir/README.md" "$source_dir"/docs/*.md "$source_dir"/docs/internals/*.md; do
  cd "$scratch/reader"
  run_page "$page"
done
((commands > 0)) || fail "no command was run"
