#include "verifier/smt/solver/z3_worker.hpp"

#include <fmt/format.h>
#include <z3.h>

#include <cstdlib>
#include <iostream>

namespace proust::smt {
namespace {

constexpr std::string_view worker_flag = "--internal-z3-worker";

}  // namespace

void serve_if_z3_worker(int argc, const char* const* argv) {
  if (argc < 2 || argv[1] != worker_flag) return;
  for (int i = 2; i + 1 < argc; i += 2) Z3_global_param_set(argv[i], argv[i + 1]);
  std::ios::sync_with_stdio(false);
  // The context lasts as long as the process, which ends by being killed.
  Z3_context context = Z3_mk_context(Z3_mk_config());
  Z3_set_error_handler(context, nullptr);
  std::string request;
  for (std::string line; std::getline(std::cin, line);) {
    request += line + '\n';
    if (line != end_of_request) continue;
    const std::string answer = Z3_eval_smtlib2_string(context, request.c_str());
    std::cout << answer;
    if (answer.find(end_of_answer) == std::string::npos) {
      std::cout << "\n(error \"" << Z3_get_error_msg(context, Z3_get_error_code(context)) << "\")\n"
                << end_of_answer << '\n';
    }
    std::cout.flush();
    request.clear();
  }
  std::_Exit(0);
}

std::string z3_version() {
  unsigned major = 0;
  unsigned minor = 0;
  unsigned build = 0;
  unsigned revision = 0;
  Z3_get_version(&major, &minor, &build, &revision);
  return fmt::format("{}.{}.{}", major, minor, build);
}

std::vector<std::string> z3_worker_command() { return {"/proc/self/exe", std::string(worker_flag)}; }

}  // namespace proust::smt
