# Sourced by each test, whose arguments are the source folder and the build folder. It starts in an empty folder.
set -euo pipefail
readonly source_dir=$1 build_dir=$2
# shellcheck disable=SC2034 # The tests read it.
readonly here=$source_dir/tests/package
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# CTest reports status 77 as a skipped test. `./dev test` installs all that these tests need.
needs() {
  local program
  for program in "$@"; do
    command -v "$program" >/dev/null || { echo "skipped: $program is missing" && exit 77; }
  done
}

# expect STATUS PATTERN COMMAND...: the command exits with STATUS (or with any but 0, for `failure`), and its
# output, with runs of white space as one space, matches PATTERN.
expect() {
  local wanted=$1 pattern=$2 status=0 output
  output=$("${@:3}" 2>&1) || status=$?
  [[ $status == "$wanted" || ($wanted == failure && $status != 0) ]] || fail "${*:3}: status $status"$'\n'"$output"
  grep -qE -- "$pattern" <<<"$(tr -s ' \n' ' ' <<<"$output")" || fail "${*:3}: no '$pattern' in"$'\n'"$output"
}

# Installs the main build, moves it, since nothing may depend on where it was put, and puts it first on PATH.
install_proust() {
  cmake --install "$build_dir" --prefix "$scratch/first" >/dev/null
  prefix="$scratch/moved prefix"
  mv "$scratch/first" "$prefix"
  PATH=$prefix/bin:$PATH
}
