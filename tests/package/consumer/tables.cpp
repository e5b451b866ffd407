#include <cstdio>

#include "kept.hpp"
#include "tuned.hpp"

int main() {
  using proust::tables::kept, proust::tables::tuned;
  std::printf("%zu locations; %zu locations, %s\n", kept::locations, tuned::locations,
              tuned::guarantee.data());
}
