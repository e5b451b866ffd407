set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")

set(bank_table "${CMAKE_CURRENT_BINARY_DIR}/bank_table.hpp")
if(PROUST_LINT)
  # Any map table will do for the linter, and this one needs no second build of the synthesizer.
  file(WRITE "${bank_table}" "#include <proust/tables/map_64.hpp>\nnamespace proust::tables { using bank_table = map_64; }  // NOLINT\n")
else()
  add_custom_command(OUTPUT "${bank_table}" DEPENDS proust-synth VERBATIM
                     COMMAND proust-synth --quiet --M 64 map --name bank_table -o "${bank_table}")
endif()
add_executable(bank bank/bank.cpp "${bank_table}")
target_include_directories(bank PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(bank PRIVATE Proust::runtime)
add_test(NAME examples.bank COMMAND bank)
