// Each case must fail to compile, with the message that CMakeLists.txt expects. With no case chosen it
// compiles.
#include "proust/proust.hpp"
#include "testing/subjects/tables.hpp"

namespace {

struct Empty {};

struct NoInverse {
  void apply(Empty& /*base*/) const {}
};

struct NextFormat : proust::tables::counter_1 {
  [[maybe_unused]] static constexpr int format = 2;
};

struct Count {
  [[nodiscard]] static long c() { return 0; }
};

}  // namespace

void misfit(proust::Txn& tx) {
  using proust::tables::counter_1;
  [[maybe_unused]] const auto look = [](const Empty& /*base*/) { return Count{}; };
  [[maybe_unused]] const auto edit = [](const Count& /*seen*/) { return NoInverse{}; };
  proust::Object<counter_1, Empty, proust::Optimistic, proust::Eager> eager;
  eager.read<"value">(tx, look);
#if defined(PAIRWISE)
  proust::Counter<proust::testing::BelowTwo> counter;
#elif defined(NOT_A_TABLE)
  proust::Counter<Empty> counter;
#elif defined(OTHER_FORMAT)
  proust::Counter<NextFormat> counter;
#elif defined(OTHER_MODEL)
  proust::Map<int, int, proust::tables::set_1025> map;
#elif defined(NO_SUCH_METHOD)
  eager.read<"reset">(tx, look);
#elif defined(OTHER_ARITY)
  eager.read<"value">(tx, look, 1);
#elif defined(NO_OBSERVER)
  eager.read<"decr">(tx, [](const Empty& base) { return base; });
#elif defined(NO_INVERSE)
  eager.update<"incr">(tx, look, edit);
#elif defined(NO_SHADOW)
  proust::Object<counter_1, Empty> lazy;
  lazy.read<"value">(tx, look);
#endif
}
