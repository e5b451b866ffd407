# The Debian package. It is unpacked into a folder; only as root with CI=true is it really installed, and removed.
source "$(dirname "$0")/common.sh"
needs dpkg-deb dpkg-shlibdeps file

cpack --config "$build_dir/CPackConfig.cmake" -B "$scratch" >/dev/null
deb=$(echo "$scratch"/proust_*.deb)
for library in libc6 'libstdc\+\+6' libz3-4 libgmp10; do expect 0 "$library" dpkg-deb --field "$deb" Depends; done
expect 1 '' grep -e -dev -e cvc5 <<<"$(dpkg-deb --field "$deb" Depends)"

# A package that is already there is somebody's own, and stays.
if [[ ${CI:-} == true && $EUID == 0 ]] && ! dpkg -s proust &>/dev/null; then
  trap 'dpkg --purge proust; rm -rf "$scratch"' EXIT
  dpkg --install "$deb"
  root=
else
  root=$scratch/root
  dpkg-deb --extract "$deb" "$root"
fi
for file in include/proust/proust.hpp share/cmake/Proust/ProustConfig.cmake share/proust/models/map.smt2 \
  share/doc/proust/copyright.libcadical-dev; do
  [[ -f $root/usr/$file ]] || fail "the package lacks $file"
done

mkdir empty
cd empty
expect 0 'transactional: sound' env PATH="$root/usr/bin" proust-verify counter.smt2
expect 0 'struct map_64' env PATH="$root/usr/bin" proust-synth --M 64 map

echo 'A project makes an object with the package, and runs it.'
cmake -S "$here/consumer" -B build -DWITH_OBJECTS=ON -DCMAKE_PREFIX_PATH="$root/usr"
expect 0 "^Proust_DIR:PATH=$root/usr/" grep ^Proust_DIR build/CMakeCache.txt
cmake --build build --target object
expect 0 '^left 0, paid 100' build/object
