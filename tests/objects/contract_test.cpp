#include <fmt/format.h>

#include "tests/support/catch.hpp"
#include "tests/support/compiling.hpp"

namespace proust::test {

TEST_CASE("a generated object keeps its contract") {
  const Scratch scratch;
  const auto generate = [&scratch](const std::string& name, const std::string& model) {
    succeed(scratch,
            fmt::format("proust-synth {1} --keep-table --emit object --name {0} -o {0}.hpp", name, model));
  };
  generate("Bank", "bank");
  generate("Count", "counter");
  generate("Gauge", shell_word(project_file("tests/objects/models/gauge.smt2")));
  generate("Awkward", shell_word(project_file("tests/objects/models/awkward.smt2")));
  // The other tests use the build's compiler, which is mostly GCC.
  const bool has_clang = scratch.run("command -v clang++").status == 0;
  compile(scratch, project_file("tests/objects/programs/contract.cpp"), "", has_clang ? "clang++" : "");
  succeed(scratch, "./program");
}

TEST_CASE("a method's .fits counts if the model lists it, and also for a scalar that it adds to") {
  const Scratch scratch;
  const auto generate = [&scratch](const std::string& name, const std::string& listed,
                                   const std::string& fits) {
    scratch.write("m.smt2",
                  "(define-fun initial ((c Int)) Bool (= c 0))\n"
                  "(define-fun add ((c0 Int) (n Int) (c1 Int)) Bool (= c1 (+ c0 n)))\n"
                  "(define-fun add.up ((i Int)) Bool true)\n"
                  "(define-fun add.fits " +
                      fits + ")\n" + (listed.empty() ? "" : "(set-info :proust-fits \"" + listed + "\")"));
    return scratch.run(
        fmt::format("proust-synth m.smt2 --M 1 --keep-table --emit object --name {0} -o {0}.hpp", name));
  };
  const std::string capped = "((c Int) (n Int)) Bool (<= (+ c n) 10)";
  CHECK(generate("Capped", "add", capped).status == 0);
  CHECK(generate("Typed", "add", "((c Int) (n Int)) Bool (and (< n 12) (<= (+ c n) 9223372036854775807))")
            .status == 0);
  CHECK(scratch.run("grep -q '::Total<' Typed.hpp").status == 0);
  CHECK_THAT(generate("Unlisted", "", capped).err, ContainsSubstring("only if :proust-fits lists"));
  CHECK(generate("Helper", "", "((other Int)) Int other").status == 0);
  CHECK_THAT(generate("Wrong", "sub", capped).err, ContainsSubstring("'sub' is no method"));
  scratch.write("main.cpp", R"(
    #include "Capped.hpp"
    #include "Typed.hpp"
    #include "Unlisted.hpp"
    template <class Object>
    bool takes(int n) try {
      Object object;
      proust::atomically([&](proust::Txn& tx) { object.add(tx, n); });
      return true;
    } catch (const std::overflow_error&) {
      return false;
    }
    int main() {
      using namespace proust::objects;
      return !(takes<Capped>(10) && !takes<Capped>(11) && takes<Typed>(11) && !takes<Typed>(12) &&
               takes<Unlisted>(11));
    })");
  compile(scratch, (scratch.path() / "main.cpp").string(), "", "");
  succeed(scratch, "./program");
}

TEST_CASE("a case may change an array and then other components") {
  const Scratch scratch;
  const std::string store = "(= a1 (store a0 k true))";
  const std::string frame = "(forall ((j Int)) (= (select a1 j) (or (= j k) (select a0 j))))";
  const std::string change = GENERATE_COPY(store, frame);
  const char* const cases =
      GENERATE("(and (=> {0} {1}) (=> (not {0}) {2}))", "(or (and {0} {1}) (and (not {0}) {2}))");
  scratch.write("m.smt2",
                "(define-sort A () (Array Int Bool))\n"
                "(define-fun initial ((a A) (n Int)) Bool (and (= a ((as const A) false)) (= n 0)))\n"
                "(define-fun add ((a0 A) (n0 Int) (k Int) (a1 A) (n1 Int)) Bool " +
                    fmt::format(fmt::runtime(cases), "(not (select a0 k))",
                                "(and " + change + " (= n1 (+ n0 1)))", "(and (= a1 a0) (= n1 n0))") +
                    ")\n"
                    "(define-fun add.wr ((i Int)) Bool (= i 0))");
  succeed(scratch, "proust-synth m.smt2 --M 1 --keep-table --emit object -o out.hpp");
}

TEST_CASE("a frame condition may range over both keys of a nested array") {
  const Scratch scratch;
  scratch.write("m.smt2", R"(
    (define-sort Row () (Array Bool Int))
    (define-sort Grid () (Array Bool Row))
    (define-fun initial ((a Grid)) Bool (= a ((as const Grid) ((as const Row) 0))))
    (define-fun put ((a0 Grid) (u Bool) (v Bool) (x Int) (a1 Grid)) Bool
      (and (= (select (select a1 u) v) x)
           (forall ((j Bool) (i Bool))
             (=> (or (distinct i u) (distinct j v)) (= (select (select a1 i) j) (select (select a0 i) j))))))
    (define-fun put.wr ((i Int)) Bool (= i 0)))");
  succeed(scratch, "proust-synth m.smt2 --M 1 --keep-table --emit object -o out.hpp");
}

TEST_CASE("a record may be given by its fields, and a plain constructor by its test") {
  const Scratch scratch;
  scratch.write("m.smt2", R"(
    (declare-const cap Int)
    (declare-datatype Span ((span (low Int) (high Int))))
    (declare-datatype Ticket ((none) (some (number Int))))
    (define-fun initial ((s Span)) Bool (and (= (low s) 0) (= (high s) cap)))
    (define-fun take ((s0 Span) (s1 Span) (r Ticket)) Bool
      (ite (< (low s0) (high s0))
           (and (= (low s1) (+ (low s0) 1)) (= (high s1) (high s0)) (= r (some (low s0))))
           (and (= s1 s0) ((_ is none) r))))
    (define-fun take.wr ((i Int)) Bool (= i 0)))");
  succeed(scratch, "proust-synth m.smt2 --M 1 --keep-table --emit object -o out.hpp");
}

TEST_CASE("a model that cannot be an object is refused, with the method and the construct") {
  const Scratch scratch;
  const auto refusal = [&scratch](const std::string& arguments) {
    const Run run = scratch.run("proust-synth --emit object -o out.hpp " + arguments);
    CHECK(run.status == 2);
    CHECK_FALSE(std::filesystem::exists(scratch.path() / "out.hpp"));
    return run.err;
  };
  const auto refusal_of = [&](const std::string& sort, const std::string& relation,
                              const std::string& before = {}) {
    scratch.write("m.smt2",
                  fmt::format("{2} (define-fun initial ((s {0})) Bool true)\n"
                              "(define-fun step ((s0 {0}) (k Int) (s1 {0}) (r Bool)) Bool (and {1}))",
                              sort, relation, before));
    std::string error = refusal("m.smt2");
    CHECK_THAT(error, ContainsSubstring("m.smt2:2:") && ContainsSubstring("the method 'step'") &&
                          ContainsSubstring("--emit wrapper"));
    return error;
  };
  const std::string set = "(Array Int Bool)";
  CHECK_THAT(refusal_of(set, "(= s1 s0) (= r (forall ((j Int)) (select s0 (* j j))))"),
             ContainsSubstring("a quantifier over 'j'") && ContainsSubstring("bound it on both sides"));
  CHECK_THAT(refusal_of(set, "r (forall ((j Int)) (= (select s1 j) (< j k)))"),
             ContainsSubstring("changes 's' at endless keys; bound them"));
  CHECK_THAT(refusal_of("Real", "r (= s1 (+ s0 1.0))"),
             ContainsSubstring("a Real") && ContainsSubstring("smallest unit"));
  CHECK_THAT(refusal_of("(List Int)", "r (= s1 (insert k s0))"), ContainsSubstring("a recursive datatype"));
  CHECK_THAT(refusal_of("(_ BitVec 65)", "r (= s1 (bvnot s0))"), ContainsSubstring("more than 64 bits"));
  CHECK_THAT(refusal_of("Int", "r (< (* 2 k) (* 2 s1) (+ (* 2 k) 4))"),
             ContainsSubstring("no equation gives"));
  CHECK_THAT(refusal_of("Int", "r (= s1 (f k))", "(declare-fun f (Int) Int)"),
             ContainsSubstring("'f' is declared"));

  scratch.write("m.smt2", "(define-fun step ((c0 Int) (c1 Int)) Bool (= c1 c0))");
  CHECK_THAT(refusal("m.smt2"), ContainsSubstring("define `initial`"));
  CHECK_THAT(refusal("counter --name incr"), ContainsSubstring("try --name incr_2"));
  CHECK_THAT(refusal("counter --name class"), ContainsSubstring("since it is a keyword"));
  CHECK_THAT(refusal("counter --name NULL"), ContainsSubstring("since it is a macro"));
  CHECK_THAT(refusal("counter --object c.hpp"), ContainsSubstring("--object needs --emit test"));
  CHECK_THAT(refusal("counter --name 'a b'"), ContainsSubstring("try --name a_b"));
  CHECK_THAT(refusal("counter --guarantee pairwise"), ContainsSubstring("proved transactional"));
  CHECK_THAT(refusal("counter --unproved"), ContainsSubstring("--unproved needs --emit bench"));
}

}  // namespace proust::test
