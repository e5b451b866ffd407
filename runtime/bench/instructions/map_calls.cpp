// map_calls get|modify|get-put dense|random PER CALLS: that many calls on a map of 1,024 keys, PER to a
// transaction.
#include <array>
#include <cstddef>
#include <cstdio>
#include <proust/proust.hpp>
#include <random>
#include <string>
#include <string_view>

namespace {

using proust::Txn;
using Numbers = proust::Map<long, long>;
using Keys = std::array<long, 1024>;

template <class Call>
[[gnu::noinline]] long run(Numbers& map, const Keys& keys, std::size_t per, std::size_t calls, Call call) {
  long sum = 0;
  for (std::size_t first = 0; first < calls; first += per) {
    sum += proust::atomically([&](Txn& tx) {
      long seen = 0;
      for (std::size_t i = first; i < first + per; ++i) seen += call(tx, map, keys[i * 389 % keys.size()]);
      return seen;
    });
  }
  return sum;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 5) return 2;
  const std::string_view kind = argv[1];
  const bool dense = std::string_view(argv[2]) == "dense";
  const std::size_t per = std::stoul(argv[3]);
  const std::size_t calls = std::stoul(argv[4]);

  Numbers numbers;
  Keys keys{};
  std::mt19937_64 random(1);
  for (std::size_t i = 0; i < keys.size(); ++i) {
    keys[i] = static_cast<long>(dense ? i : random());
    proust::atomically([&](Txn& tx) { numbers.put(tx, keys[i], 1); });
  }

  const auto get = [](Txn& tx, Numbers& map, long key) PROUST_INLINE { return map.get(tx, key).value_or(0); };
  const auto modify = [](Txn& tx, Numbers& map, long key)
                          PROUST_INLINE { return map.modify(tx, key, [](long value) { return value + 1; }); };
  const auto get_and_put = [](Txn& tx, Numbers& map, long key) PROUST_INLINE {
    map.put(tx, key, map.get(tx, key).value_or(0) + 1);
    return 1L;
  };
  const long sum = kind == "get"      ? run(numbers, keys, per, calls, get)
                   : kind == "modify" ? run(numbers, keys, per, calls, modify)
                                      : run(numbers, keys, per, calls, get_and_put);
  std::printf("%ld\n", sum);
} catch (...) {
  std::fputs("the run failed\n", stderr);
  return 1;
}
