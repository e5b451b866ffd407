#include "catch_runner.hpp"
#include "verifier/smt/solver/z3_worker.hpp"

int main(int argc, char** argv) {
  proust::smt::serve_if_z3_worker(argc, argv);
  return proust::test::run_catch(argc, argv);
}
