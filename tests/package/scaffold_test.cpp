#include <fmt/format.h>

#include "tests/support/catch.hpp"
#include "tests/support/compiling.hpp"

namespace proust::test {

using Replacements = std::vector<std::pair<std::string, std::string>>;

TEST_CASE(
    "a wrapper compiles untouched, and passes with only its holes filled, whatever the sorts and names") {
  const Scratch scratch;
  const auto scaffold = [&scratch](const std::string& name, const std::string& model,
                                   const Replacements& holes) {
    const std::string synth = fmt::format("proust-synth {} --keep-table --name {}_table", model, name);
    succeed(scratch, fmt::format("{0} -o {1}_table.hpp && {0} --emit test -o {1}.cpp", synth, name));
    scratch.write(name + "_tx.hpp",
                  edited(succeed(scratch, synth + " --emit wrapper --all-observers"), holes));
  };
  const auto own = [](const std::string& path) {
    return shell_word(project_file("tests/" + path + ".smt2"));
  };
  const std::string base = R"(struct Base \{[^]*?\n\};)";
  for (const char* model : {"map", "pqueue", "bank"}) scaffold(model, model, {});
  scaffold("clashes", own("package/scaffold/clashes"), {});
  scaffold("awkward", own("package/scaffold/awkward"),
           {{base,
             "struct Base { Base snapshot() const { return *this; } std::int64_t room, used = 0; "
             "std::set<int> on{}; };"},
            {R"(using Base_2 = std::int64_t)", "using Base_2 = std::string"},
            {R"(todo\("the effect of delete"\))", "base.used += result; base.on.insert(int(seen_2))"},
            {R"(todo<std::int64_t>\("result\(\)[^"]*"\))", "base.used"},
            {R"(todo<std::int64_t>\("capacity[^"]*"\))", "base.room"},
            {R"(todo<bool>\("lit[^"]*"\))", "base.on.contains(int(seen_2))"},
            {R"(todo<bool>\("fits[^"]*"\))", "base.used < base.room"},
            {R"(todo<EchoResult>\("[^"]*"\))",
             "{tx_2, look_2, a_b, bits, words, bag, {}}; for (int on : base.on) "
             "seen.result_2.g.insert(Colour(on))"}});
  scaffold("numbers", own("package/scaffold/numbers"),
           {{base,
             "struct Base { Base snapshot() const { return *this; } double total = 0; std::vector<double> "
             "log; };"},
            {R"(todo\("the effect of record"\))", "base.total += x; base.log.push_back(x)"},
            {R"(todo<Real>\("total[^"]*"\))", "base.total"},
            {R"(todo<std::int64_t>\("[^"]*"\))", "std::ssize(base.log)"},
            {R"(todo<std::vector<std::vector<bool>>>\("[^"]*"\))", "tags"},
            {R"(todo<ReadResult>\("[^"]*"\))", "{base.total, base.log}"}});
  // Each read is atomic by itself. With FAULT set, the look is not.
  scaffold("gauge", own("objects/models/gauge"),
           {{base, R"(struct Base {
               using Marks = std::pair<long, long>;
               Base(Marks first = {}) : marks(first) {}
               Marks both() const { std::scoped_lock lock(mutex); return marks; }
               void move(long by) { std::scoped_lock lock(mutex); marks.first += by; ++marks.second; }
               Base snapshot() const { return both(); }
               Base(Base&& other) : marks(other.marks) {}
               long gap() const {
                 const Marks seen = both();
                 std::this_thread::yield();
                 return (std::getenv("FAULT") ? both() : seen).second - seen.first;
               }
               mutable std::mutex mutex;
               Marks marks;
             };)"},
            {R"(todo\("the effect of shift"\))", "base.move(1)"},
            {R"(todo\("the effect of widen"\))", "base.move(0)"},
            {R"(.*TODO\(observer\))", ""},
            {R"(todo<std::int64_t>\("size[^"]*"\))", "base.gap()"}});
  compile_together(scratch, {"map.cpp", "pqueue.cpp", "bank.cpp", "awkward.cpp", "numbers.cpp", "gauge.cpp",
                             "clashes.cpp"});

  const auto expect = [&scratch](const std::string& command, int status, const char* sign) {
    const Run run = scratch.run(command);
    CHECK_THAT(run.out, ContainsSubstring(sign));
    CHECK(run.status == status);
  };
  expect("./program 0", 1, "not written yet: ");
  expect("./program 1", 1, "not written yet: least() in");
  expect("./program 2", 1, "not written yet: funds(");
  expect("./program 3", 0, "not tested on threads: cannot generate code for the method 'echo'");
  expect("./program 4", 0, "calls agree with the model");
  expect("./program 5", 0, "histories on 3 threads are opaque");
  expect("FAULT=1 ./program 5", 1, "lazy: FAILED on threads");
  expect("./program 6", 1, "not written yet: ");
}

TEST_CASE("the skeleton asks only for the observers that the table uses") {
  const Scratch scratch;
  const std::string synth =
      "proust-synth --emit wrapper " + shell_word(project_file("examples/stockroom/stock.smt2"));
  CHECK_THAT(succeed(scratch, synth), ContainsSubstring("shelf(item) in take") &&
                                          !ContainsSubstring("shelf(item) in restock") &&
                                          ContainsSubstring("Only the model's result is isolated"));
  CHECK_THAT(succeed(scratch, synth + " --all-observers"), ContainsSubstring("shelf(item) in restock"));
}

TEST_CASE("the test finds each kind of fault in a wrapper") {
  const Scratch scratch;
  const std::string synth = "proust-synth " + shell_word(project_file("examples/stockroom/stock.smt2"));
  succeed(scratch,
          fmt::format("{0} --name stock_table -o stock_table.hpp && {0} --emit test -o test.cpp", synth));
  scratch.write("shelves.hpp", R"(#include <cstdlib>
    #include <map>
    #include <mutex>
    inline bool fault(std::string_view name) { return name == std::getenv("FAULT"); }
    struct Shelves {
      using Counts = std::map<long, long>;
      Shelves(Counts first = {}) : counts(first) {}
      Shelves(Shelves&& other) : counts(other.counts) {}
      long count(long item) const {
        std::scoped_lock lock(mutex);
        return counts.contains(item) ? counts.at(item) : 0;
      }
      void add(long item, long amount) {
        std::scoped_lock lock(mutex);
        if (fault("eight kinds") && counts.size() == 8 && !counts.contains(item)) return;
        long& count = counts[fault("class") ? std::abs(item) : item] += amount;
        if (fault("eight of a kind")) count = std::min(count, 8L);
      }
      Shelves snapshot() const { std::scoped_lock lock(mutex); return fault("snapshot") ? Counts() : counts; }
      mutable std::mutex mutex;
      Counts counts;
    };)");
  // With "restore" and "assign", every sequential run is right.
  const Replacements faults{
      {"<proust::Eager>", "<proust::Eager, proust::Lazy>"},
      {R"(seen.shelf\(item\) > 0)", R"(base.count(item) > fault("result"))"},
      {R"((Seen<bool> seen;\s*seen.shelf.set\(item, base.count\(item\)))", R"($1 + fault("observer"))"},
      {R"(result \? 1 : 0)", R"(result && !fault("inverse"))"},
      {R"(add\(item, 1\))", R"(add(item, fault("assign") ? before + 1 - base.count(item) : 1))"},
      {R"(add\(item, -1\); \})",
       R"(add(item, fault("restore") ? before - base.count(item) : -1); } long before;)"},
      {R"(auto&\) \{ return RestockEdit\{)", "auto& seen) { return RestockEdit{seen.shelf(item), "}};
  scratch.write("stock_tx.hpp", edited(read_file(project_file("examples/stockroom/stock_tx.hpp")), faults));
  compile(scratch, "test.cpp");

  CHECK_THAT(succeed(scratch, "FAULT=none ./program"),
             ContainsSubstring("eager: 32 histories") && ContainsSubstring("lazy: 32 histories"));
  const auto expect = [&scratch](const std::string& fault, const char* strategy, const char* sign) {
    const Run run = scratch.run("FAULT=" + shell_word(fault) + " ./program");
    INFO(fault);
    CHECK(run.status == 1);
    CHECK_THAT(run.out, ContainsSubstring(std::string(strategy) + ": FAILED") && ContainsSubstring(sign));
  };
  expect("class", "eager", "but the model says");
  expect("result", "eager", "returns false, but the model says true");
  expect("observer", "eager", "the observer shelf(");
  expect("inverse", "eager", "roll back");
  expect("snapshot", "lazy", "eager: ");
  expect("eight of a kind", "eager", "but the model says");
  expect("eight kinds", "eager", "on threads");
  expect("restore", "eager", "just before");
  expect("assign", "lazy", "just before");
}

TEST_CASE("the test is the same on every run") {
  const Scratch scratch;
  const Run first = scratch.run("proust-synth queue --emit test");
  CHECK(first.status == 0);
  CHECK(first.out == scratch.run("proust-synth queue --emit test").out);
}

TEST_CASE("a wrapper is never written over, and a model that cannot be tested is refused") {
  const Scratch scratch;
  const auto refusal = [&scratch](const std::string& arguments) {
    const Run run = scratch.run("proust-synth " + arguments);
    CHECK(run.status == 2);
    return run.err;
  };
  scratch.write("mine.hpp", "my work");
  CHECK_THAT(refusal("counter --emit wrapper -o mine.hpp"),
             ContainsSubstring("mine.hpp: error: the file exists"));
  CHECK(read_file(scratch.path() / "mine.hpp") == "my work");

  const std::string step =
      "(declare-fun f (Int) Int)\n(define-fun step ((c0 Int) (c1 Int)) Bool (= c1 (f c0)))\n";
  scratch.write("m.smt2", step);
  CHECK_THAT(refusal("m.smt2 --emit test"), ContainsSubstring("define `initial`"));
  scratch.write("m.smt2", step + "(define-fun initial ((c Int)) Bool (= c 0))");
  CHECK_THAT(refusal("m.smt2 --emit test"),
             ContainsSubstring("m.smt2:2:") && ContainsSubstring("'f' is declared"));
  CHECK_THAT(refusal("counter --wrapper w.hpp"), ContainsSubstring("--wrapper needs --emit test"));
}

}  // namespace proust::test
