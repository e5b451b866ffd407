#include <array>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "support/overlap.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {

TEST_CASE("atomically returns what the body returns") {
  Ref<int> ref{4};
  CHECK(*atomically([&](Txn& tx) { return std::make_unique<int>(ref.get(tx)); }) == 4);
  int target = 0;
  CHECK(&atomically([&](Txn& /*tx*/) -> int& { return target; }) == &target);
}

TEST_CASE("a Ref holds values of any size, with or without a default constructor") {
  struct Wide {
    explicit Wide(char fill) { bytes.fill(fill); }
    std::array<char, 43> bytes{};
  };
  Ref<Wide> wide{Wide('a')};
  Ref<std::vector<int>> list;
  atomically([&](Txn& tx) {
    CHECK(wide.exchange(tx, Wide('b')).bytes[42] == 'a');
    list.set(tx, {1, 2, 3});
  });
  CHECK(read(wide).bytes[42] == 'b');
  CHECK(read(list) == std::vector{1, 2, 3});
}

TEST_CASE("a nested part that throws rolls back alone, at any depth") {
  Ref<int> ref{0};
  atomically([&](Txn& tx) {
    ref.set(tx, 1);
    const auto middle = [&](Txn& inner) {
      ref.set(inner, 2);
      atomically([&](Txn& innermost) { ref.set(innermost, 3); });
      ref.set(inner, ref.get(inner) + 1);
      CHECK(ref.get(inner) == 4);
      throw Oops{};
    };
    CHECK_THROWS_AS(atomically(middle), Oops);
    CHECK(ref.get(tx) == 1);
  });
  CHECK(read(ref) == 1);
}

TEST_CASE("a conflict restarts the body before it can see a mixed state, and runs its destructors") {
  Ref<int> a{0};
  Ref<int> b{0};
  const auto witness = std::make_shared<int>();
  const Statistics before = statistics();
  atomically([&](Txn& tx) {
    const std::weak_ptr<int> weak = witness;
    const auto local = weak.lock();
    const int first = a.get(tx);
    if (tx.attempt() == 1) {
      commit_elsewhere([&](Txn& other) {
        a.set(other, 1);
        b.set(other, 1);
      });
    }
    const int second = b.get(tx);
    CHECK(first == second);
  });
  CHECK(witness.use_count() == 1);
  const Statistics counts = statistics() - before;
  CHECK(counts.commits == 2);
  CHECK(counts.aborts() == 1);
  CHECK(counts.aborts(AbortCause::stale) == 1);
  CHECK(a.aborts() == 1);
  CHECK(b.aborts() == 0);
}

TEST_CASE("a body that swallows or translates the abort still restarts") {
  const bool translate = GENERATE(false, true);
  Ref<int> ref{0};
  const unsigned attempts = atomically([&](Txn& tx) {
    const int seen = ref.get(tx);
    if (tx.attempt() == 1) commit_elsewhere([&](Txn& other) { ref.set(other, 10); });
    try {
      ref.set(tx, seen + 1);
    } catch (...) {
      if (translate) throw std::runtime_error("translated");
    }
    return tx.attempt();
  });
  CHECK(attempts == 2);
  CHECK(read(ref) == 11);
}

TEST_CASE("commit hooks run in order after the commit, and abort hooks in reverse for what was rolled back") {
  std::string trace;
  const auto note = [&](char letter) { return [&trace, letter] { trace += letter; }; };
  const auto nested = [&](Txn& tx) {
    tx.on_commit(note('x'));
    tx.on_abort(note('1'));
    tx.on_abort(note('2'));
    throw Oops{};
  };
  const bool fails = GENERATE(false, true);
  try {
    atomically([&](Txn& tx) {
      tx.on_commit(note('a'));
      tx.on_abort(note('0'));
      CHECK_THROWS_AS(atomically(nested), Oops);
      tx.on_commit(note('b'));
      CHECK(trace.empty());
      if (fails) throw Oops{};
    });
  } catch (const Oops&) {
    trace += '!';
  }
  CHECK(trace == (fails ? "210!" : "21ab"));
}

TEST_CASE("a hook or a destructor may run a transaction of its own") {
  Ref<int> count{0};
  const auto bump = [&] { atomically([&](Txn& tx) { count.set(tx, count.get(tx) + 1); }); };
  Ref<std::shared_ptr<void>> guard{std::shared_ptr<void>(nullptr, [&](void* /*null*/) { bump(); })};
  irrevocably([&](Txn& tx) {
    count.set(tx, 10);
    guard.set(tx, nullptr);
    tx.on_commit([&] { irrevocably([&](Txn& /*tx*/) { bump(); }); });
  });
  CHECK(read(count) == 12);
}

TEST_CASE("a commit hook that throws neither undoes the commit nor stops the other hooks") {
  Ref<int> ref{0};
  bool later_hook_ran = false;
  const auto body = [&](Txn& tx) {
    ref.set(tx, 1);
    tx.on_commit([] { throw Oops{}; });
    tx.on_commit([&] { later_hook_ran = true; });
  };
  CHECK_THROWS_AS(atomically(body), Oops);
  CHECK(later_hook_ran);
  CHECK(read(ref) == 1);
}

TEST_CASE("using a Txn outside its body is reported") {
  Ref<int> ref{0};
  CHECK_THROWS_AS(atomically([&](Txn& tx) { tx.on_commit([&] { ref.set(tx, 1); }); }), UsageError);
  Txn* escaped = atomically([](Txn& tx) { return &tx; });
  CHECK_THROWS_AS(ref.get(*escaped), UsageError);
}

TEST_CASE("what a transaction reached through a Ref outlives the attempt") {
  using Node = Ref<int>;
  Ref<std::shared_ptr<Node>> head{std::make_shared<Node>(1)};
  const std::weak_ptr<Node> first = read(head);
  std::weak_ptr<Node> scratch;
  atomically([&](Txn& tx) {
    if (tx.attempt() > 1) return;
    head.get(tx)->set(tx, 2);
    auto node = std::make_shared<Node>(0);
    scratch = node;
    tx.keep_alive(std::move(node));
    commit_elsewhere([&](Txn& other) { head.set(other, nullptr); });
    CHECK((!first.expired() && !scratch.expired()));
  });
  CHECK((first.expired() && scratch.expired()));
}

TEST_CASE("a transaction can run in a thread-local destructor, after the thread has given up its Txn") {
  struct Farewell {
    ~Farewell() {
      try {
        atomically([&](Txn& tx) { ref->set(tx, ref->get(tx) + 1); });
      } catch (...) {
        std::terminate();
      }
    }
    Ref<int>* ref = nullptr;
  };
  Ref<int> ref{0};
  std::thread([&] {
    static thread_local Farewell farewell;
    farewell.ref = &ref;
    atomically([&](Txn& tx) { ref.set(tx, 1); });
  }).join();
  CHECK(read(ref) == 2);
}

TEST_CASE("a thread that changes its number still knows its old stamps, and no one else's new ones") {
  detail::Horizon mine(1);
  detail::Horizon other(2);
  const detail::Stamp old_stamp = mine.next_stamp();
  other.extend_to(old_stamp);
  CHECK_FALSE(mine.running_out());
  mine.sign_as(700);
  const detail::Stamp new_stamp = mine.next_stamp();
  CHECK((mine.covers(old_stamp) && mine.covers(new_stamp)));
  CHECK((other.covers(old_stamp) && !other.covers(new_stamp)));
}

}  // namespace proust::testing
