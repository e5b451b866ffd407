#include "verifier/report/dump.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <fstream>

#include "verifier/base/error.hpp"
#include "verifier/smt/solver/decider.hpp"

namespace proust::verify {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view dump_mark = "; An obligation written by proust-verify.";
constexpr std::string_view audit_folder = "audit";

std::string_view subfolder(Obligation::Kind kind) {
  return kind == Obligation::Kind::proof ? "" : kind == Obligation::Kind::assumed ? "assumed" : "satisfiable";
}

[[noreturn]] void cannot_dump(const fs::path& path, const std::error_code& error) {
  throw InputError(fmt::format("{}: error: cannot write: {}", path.string(), error.message()));
}

void make_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) cannot_dump(folder, error);
}

bool is_dumped(const fs::path& path) {
  std::string start(dump_mark.size(), ' ');
  std::ifstream(path).read(start.data(), std::ssize(start));
  return start == dump_mark;
}

void remove_dump(const fs::path& root) {
  for (const auto kind :
       {Obligation::Kind::proof, Obligation::Kind::satisfiable, Obligation::Kind::assumed}) {
    std::error_code error;
    for (const fs::directory_entry& entry : fs::directory_iterator(root / subfolder(kind), error)) {
      if (entry.path().extension() != ".smt2" || !entry.is_regular_file(error) || !is_dumped(entry)) continue;
      if (!fs::remove(entry, error)) cannot_dump(entry, error);
    }
  }
}

void write_file(const fs::path& root, Obligation::Kind kind, const std::string& name, std::string claim,
                const std::string& script) {
  constexpr std::size_t longest_name = 120;
  std::string stem = name.substr(0, longest_name);
  std::ranges::replace_if(
      stem, [](unsigned char c) { return std::isalnum(c) == 0 && c != '.' && c != '-'; }, '_');
  if (std::isalnum(static_cast<unsigned char>(stem.front())) == 0) stem = "_" + stem;
  const fs::path folder = root / subfolder(kind);
  make_folder(folder);
  // What is there already is this dump's, under a like name, or else the user's own.
  fs::path path = folder / (stem + ".smt2");
  std::error_code ignored;
  for (std::size_t copy = 2; fs::exists(path, ignored); ++copy)
    path = folder / fmt::format("{}-{}.smt2", stem, copy);

  std::ranges::replace_if(claim, [](unsigned char c) { return c < ' '; }, ' ');
  std::ofstream file(path, std::ios::binary);
  file << fmt::format("{}\n; Claim: {}\n; The claim holds if the answer is {}.\n{}", dump_mark, claim,
                      kind == Obligation::Kind::satisfiable ? "sat" : "unsat", script);
  file.close();
  if (file) return;
  const std::error_code error(errno, std::generic_category());
  fs::remove(path, ignored);
  cannot_dump(path, error);
}

}  // namespace

ObligationDump::ObligationDump(fs::path folder) : folder_(std::move(folder)) {
  make_folder(folder_);
  remove_dump(folder_);
  remove_dump(folder_ / audit_folder);
}

void ObligationDump::write(const Obligation& obligation) const {
  write_file(folder_, obligation.kind, obligation.name, obligation.claim,
             smt::standalone_query(obligation.formula));
}

void ObligationDump::write(const audit::Question& question, const std::string& script) const {
  write_file(folder_ / audit_folder,
             question.holds_if_sat ? Obligation::Kind::satisfiable : Obligation::Kind::proof, question.name,
             question.claim, script);
}

}  // namespace proust::verify
