#include "bench/commands/program.hpp"

int main(int argc, char** argv) { return proust::bench::run_program(argc, argv); }
