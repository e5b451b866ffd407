#include "catch_runner.hpp"

#define CATCH_CONFIG_RUNNER
#include <catch2/catch.hpp>

int proust::test::run_catch(int argc, char** argv) { return Catch::Session().run(argc, argv); }
