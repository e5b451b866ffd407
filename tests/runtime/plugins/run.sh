#!/bin/sh
# usage: run.sh INCLUDE FOLDER COMPILER OTHER_COMPILER
# Builds one plugin in several ways, in FOLDER, and runs each scenario of host.cpp on pairs of them.
set -eux
here=$(cd "$(dirname "$0")" && pwd)
include=$1 cxx=$3 other=$4
mkdir -p "$2"
cd "$2"

compile() { "$@" -std=c++20 -pthread -I"$include"; }
compile "$cxx" -c -fPIC "$here/plugin.cpp" -o plain.o
compile "$other" -c -fPIC -O1 -fvisibility=hidden -ffunction-sections -fdata-sections "$here/plugin.cpp" -o hidden.o

echo '{ global: proust_test_plugin; local: *; };' >exports.map
compile "$cxx" -shared plain.o -o plain.so
compile "$cxx" -shared plain.o -Wl,--version-script=exports.map,-Bsymbolic -o sealed.so
compile "$other" -shared hidden.o -Wl,--gc-sections,--version-script=exports.map -s -o mixed.so
compile "$other" -shared hidden.o -o hidden.so
objcopy --remove-section=.note.proust sealed.so unmarked.so
compile "$cxx" "$here/host.cpp" -ldl -o bare
compile "$cxx" -DWITH_OWN_PLUGIN "$here/host.cpp" plain.o -ldl -o host

for plugin in plain sealed hidden mixed; do
  ./host share self ./$plugin.so
  ./bare share ./$plugin.so ./mixed.so
done
./bare share ./mixed.so ./plain.so
./host unload self ./sealed.so
./host unload self ./mixed.so
./bare unload ./plain.so ./mixed.so
./bare refuse ./unmarked.so ./mixed.so
