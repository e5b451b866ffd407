#include "catch_runner.hpp"

#if PROUST_CATCH_VERSION >= 3
#include <catch2/catch_session.hpp>
#else
#define CATCH_CONFIG_RUNNER
#include <catch2/catch.hpp>
#endif

int proust::test::run_catch(int argc, char** argv) { return Catch::Session().run(argc, argv); }
