#include <fmt/format.h>

#include "tests/support/catch.hpp"
#include "tests/support/compiling.hpp"

// Rows that name what a call returns, in each form that runs them.
namespace proust::synth {
namespace {

constexpr const char* office_class = R"(class Base {
 public:
  Base() = default;
  [[nodiscard]] Base snapshot() const { return Base(owners()); }
  [[nodiscard]] std::int64_t owner(std::int64_t desk) const { return owners()[desk]; }
  [[nodiscard]] std::int64_t desk_for(std::int64_t person) const {
    auto all = owners();
    std::int64_t desk = 0;
    while (desk < 200 && all[desk] != 0) ++desk;
    return person == 0 || desk == 200 ? -1 : desk;
  }
  void set(std::int64_t desk, std::int64_t person) {
    const std::lock_guard lock(mutex_);
    owners_[desk] = person;
  }

 private:
  using Owners = std::map<std::int64_t, std::int64_t>;
  explicit Base(Owners owners) : owners_(std::move(owners)) {}
  [[nodiscard]] Owners owners() const {
    const std::lock_guard lock(mutex_);
    return owners_;
  }
  static inline std::mutex mutex_;  // so that a snapshot can be moved
  Owners owners_;
};)";

std::string synth_model_text(const std::string& name) {
  return test::read_file(test::project_file("tests/synth/models/" + name + ".smt2"));
}

}  // namespace

TEST_CASE("objects and wrappers whose rows name a result pass their generated tests") {
  const test::Scratch scratch;
  const auto synth = [&scratch](const std::string& arguments) {
    return test::succeed(scratch, "proust-synth -q --timeout 600 " + arguments);
  };
  scratch.write("list.smt2", synth_model_text("free-list"));
  synth("list.smt2 --emit object --name List -o List.hpp");
  synth("list.smt2 --emit test --name List --object List.hpp -o list.cpp");

  const std::string desks = synth_model_text("desks") + R"(
    (set-info :proust-locations "9")
    (define-fun at ((i Int) (desk Int)) Bool (= i (+ 1 (mod desk 8))))
    (define-fun seat.wr ((i Int) (desk Int)) Bool (or (= i 0) (and (>= desk 0) (at i desk))))
    (define-fun leave.up ((i Int) (desk Int)) Bool (or (= i 0) (at i desk)))
    (define-fun who.rd ((i Int) (desk Int)) Bool (at i desk)))";
  scratch.write("desks.smt2", desks);
  synth("desks.smt2 --keep-table --emit object --name Desks -o Desks.hpp");
  synth("desks.smt2 --emit test --name Desks --object Desks.hpp -o desks.cpp");

  const std::string skeleton = synth("desks.smt2 --keep-table --emit wrapper");
  const std::string wrapper = test::edited(
      skeleton, {{"#include <cstdint>", "$&\n#include <map>\n#include <mutex>"},
                 {R"(struct Base \{[^]*?\n\};)", office_class},
                 {R"re(todo\("the effect of seat"\))re", "if (result >= 0) base.set(result, person)"},
                 {R"re(todo\("the effect of leave"\))re", "base.set(desk, 0)"},
                 {R"re(todo<std::int64_t>\("seat_desk\(\) in seat"\))re", "base.desk_for(person)"},
                 {R"re(todo<std::int64_t>\("desk of seat"\))re", "seen.seat_desk()"},
                 {R"re(todo<std::int64_t>\("person of who"\))re", "base.owner(desk)"}});
  scratch.write("desks_tx.hpp", wrapper);
  synth("desks.smt2 --keep-table -o desks_9.hpp");
  synth("desks.smt2 --emit test -o wrapper.cpp");

  // Its calls return the right desk, and claim the next one.
  scratch.write("askew.smt2", desks);
  scratch.write("askew_tx.hpp", test::edited(wrapper, {{"desks_", "askew_"},
                                                       {R"(base\.desk_for\(person\))", "$& + 1"},
                                                       {R"(seen\.seat_desk\(\))", "$& - 1"}}));
  synth("askew.smt2 --keep-table -o askew_9.hpp");
  synth("askew.smt2 --emit test -o askew.cpp");

  test::compile_together(scratch, {"list.cpp", "desks.cpp", "wrapper.cpp", "askew.cpp"});
  for (const char* command : {"./program 0", "./program 1", "./program 2"})
    CHECK_THAT(test::succeed(scratch, command), ContainsSubstring("are opaque"));
  const test::Run askew = scratch.run("./program 3");
  CHECK(askew.status == 1);
  CHECK_THAT(askew.out + askew.err, ContainsSubstring("seat_desk()"));
}

TEST_CASE("an observer that the synthesizer adds leaves a constant, a field and a test their names") {
  const test::Scratch scratch;
  scratch.write("clash.smt2", R"(
    (declare-const seat-desk Int)
    (declare-datatype Spot ((free) (held (seat-row Int))))
    (define-fun is_held ((taken (Array Int Bool))) Bool (select taken 7))
    (define-fun seat ((taken0 (Array Int Bool)) (s Spot) (taken1 (Array Int Bool)) (desk Int) (row Int)) Bool
      (and (= taken1 taken0) (= desk (ite (is_held taken0) 1 2)) (= row 3)))
    (define-fun seat.rd ((i Int) (s Spot) (desk Int) (row Int)) Bool
      (or (= i desk) (= i row) (= i (+ seat-desk 10)) (and ((_ is held) s) (= i (+ (seat-row s) 20))))))");
  const std::string synth = "proust-synth -q --timeout 600 clash.smt2 --M 32 --keep-table";
  const std::string table = test::succeed(scratch, synth);
  for (const char* call : {"s.seat_desk_value()", "s.seat_row_value()", "s.seat_desk()) + 10",
                           "s.is_held(s_2)", "s.seat_row(s_2)"})
    CHECK_THAT(table, ContainsSubstring(call));
  CHECK_THAT(test::succeed(scratch, synth + " --emit wrapper"), ContainsSubstring("()> is_held_value;"));
}

}  // namespace proust::synth
