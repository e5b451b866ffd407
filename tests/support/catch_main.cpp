#include "catch_runner.hpp"

int main(int argc, char** argv) { return proust::test::run_catch(argc, argv); }
