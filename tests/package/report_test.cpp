#include <iterator>
#include <regex>
#include <set>
#include <sstream>

#include "tests/support/catch.hpp"
#include "tests/support/tools.hpp"

namespace proust::test {
namespace {

constexpr const char* markup_model = R"smt(
(set-info :proust-state "<i>c")
(set-info :proust-methods "|<script>alert(1)</script>| |</td><img src=x onerror='alert(2)'>&amp;|")
(declare-datatype |<svg onload=alert(3)>| ((|<b>no|) (|"><iframe>|)))
(define-fun |<script>alert(1)</script>| ((<i>c0 Int) (|<u onclick="x">| Int) (<i>c1 Int)) Bool
  (= <i>c1 (+ <i>c0 |<u onclick="x">|)))
(define-fun |</td><img src=x onerror='alert(2)'>&amp;| ((<i>c0 Int) (<i>c1 Int) (|<!--| |<svg onload=alert(3)>|)) Bool
  (and (= <i>c1 0) (= |<!--| (ite (= <i>c0 0) |<b>no| |"><iframe>|))))
(define-fun |<script>alert(1)</script>.rd| ((|</style>| Int) (<i>c Int)) Bool (= |</style>| <i>c))
)smt";

// The names of the page's elements and attributes that a report has no use for.
std::set<std::string> foreign_markup(const std::string& page) {
  std::set<std::string> names;
  const std::regex tag("<[^>]*>");
  for (std::sregex_iterator match(page.begin(), page.end(), tag), end; match != end; ++match) {
    static const std::regex quoted(R"(="[^"]*"|[<>/])");
    std::istringstream words(std::regex_replace(match->str(), quoted, " "));
    names.insert(std::istream_iterator<std::string>(words), {});
  }
  std::istringstream own(
      "!DOCTYPE html lang head meta charset http-equiv content name title style body h1 h2 h3 section p span "
      "code "
      "pre ul li a href id div class table thead tbody tr th td scope");
  for (std::string name; own >> name;) names.erase(name);
  return names;
}

}  // namespace

TEST_CASE("the verifier's page has the matrix, the table and the timelines") {
  const Scratch scratch;
  const Run run = scratch.run("proust-verify counter-threshold --conflicts --report r.html");
  CHECK(run.status == 1);
  CHECK(run.out == scratch.run("proust-verify counter-threshold --conflicts").out);
  const std::string page = read_file(scratch.path() / "r.html");
  CHECK_THAT(page, ContainsSubstring("<h1>counter-threshold: unsound</h1>") &&
                       ContainsSubstring(">pairwise: sound<"));
  CHECK_THAT(page, ContainsSubstring(R"(<td class="stale"><a href="#pair-1-1">)") &&
                       ContainsSubstring(R"(<h3 id="pair-1-1">decr against decr)"));
  CHECK_THAT(page, ContainsSubstring("(&lt; c 2)") && ContainsSubstring("False conflicts"));
  CHECK_THAT(page, ContainsSubstring("With lazy updates") && ContainsSubstring("With eager updates") &&
                       ContainsSubstring(R"(<td class="differs">err = true</td>)"));
}

TEST_CASE("the synthesizer's page has the rows and colours the pairs by their false conflicts") {
  const Scratch scratch;
  REQUIRE(scratch.run("proust-synth counter --modes rw -q --report r.html").status == 0);
  const std::string page = read_file(scratch.path() / "r.html");
  CHECK_THAT(page, ContainsSubstring(R"(<td class="code">value</td><td>rd</td>)") &&
                       ContainsSubstring(R"(<td class="heat0")") &&
                       ContainsSubstring(R"(<td class="heat4")"));
}

TEST_CASE("text from a model stays text") {
  const std::string command = GENERATE("proust-verify ", "proust-synth --M 2 ", "proust-synth --keep-table ");
  const Scratch scratch;
  scratch.write("<em>.smt2", markup_model);
  const Run run = scratch.run(command + "'<em>.smt2' --report r.html");
  INFO(command << run.err);
  REQUIRE(run.status <= 1);
  const std::string page = read_file(scratch.path() / "r.html");
  CHECK(foreign_markup(page).empty());
  CHECK_THAT(page, ContainsSubstring("&lt;/td&gt;&lt;img src=x onerror=&#39;alert(2)&#39;&gt;&amp;amp;"));
  CHECK(foreign_markup(page + markup_model).contains("onerror='alert(2)'"));
}

TEST_CASE("a run that times out does not leave an old verdict standing") {
  const Scratch scratch;
  REQUIRE(scratch.run("proust-verify counter --report r.html").status == 0);
  CHECK(scratch.run("proust-verify pqueue --timeout 0.000001 --report r.html").status == 3);
  CHECK_THAT(read_file(scratch.path() / "r.html"), ContainsSubstring("undecided</h1>"));
}

TEST_CASE("a report never takes the place of the model or of the table") {
  const Scratch scratch;
  scratch.write("m.smt2", markup_model);
  for (const char* command :
       {"proust-verify m.smt2 --report ./m.smt2", "proust-synth m.smt2 -o t --report ./t",
        "proust-verify m.smt2 --report -", "proust-verify m.smt2 --report no/such/r.html"}) {
    const Run run = scratch.run(command);
    INFO(command);
    CHECK(run.status == 2);
    CHECK(run.out.empty());
  }
  CHECK(read_file(scratch.path() / "m.smt2") == markup_model);
}

}  // namespace proust::test
