# The functions that Proust gives to a project, whether it is found or fetched. docs/tools.md introduces them.
# MODEL is a file, relative to the current source folder, or a bundled name. The other keywords are the programs'
# options of the same names. A table that is not proved fails the build or the test, and with STRICT so does a proof
# that rests on an assumption. A search that runs out of time warns, and gives a sound table that may be slower.
# Where MODEL is a C++ file, each also takes [CLASS <name>] [INCLUDE_DIRECTORIES <dir>...] [DEFINITIONS <macro>...],
# and an object's library passes those folders and macros on to its users.

# proust_add_table(<name> MODEL <file> [M <n>] [GUARANTEE <g>] [MODES rw|rwu] [WORKLOAD <w>] [KEEP_TABLE]
#                  [SOLVER <s>] [TIMEOUT <seconds>] [STRICT])
function(proust_add_table name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "KEEP_TABLE;STRICT" "MODEL;CLASS;M;GUARANTEE;MODES;WORKLOAD;SOLVER;TIMEOUT"
                        "INCLUDE_DIRECTORIES;DEFINITIONS")
  _proust_command(proust_add_table synth M guarantee modes solver timeout)
  _proust_search_options(proust_add_table)
  _proust_add_header(${name}.hpp)
endfunction()

# proust_add_object(<name> MODEL <file> [M <n>] [MODES rw|rwu] [WORKLOAD <w>] [KEEP_TABLE] [SOLVER <s>]
#                   [TIMEOUT <seconds>] [STRICT] [HEADER <file name>] [TEST <test>])
function(proust_add_object name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "KEEP_TABLE;STRICT" "MODEL;CLASS;M;MODES;WORKLOAD;SOLVER;TIMEOUT;HEADER;TEST"
                        "INCLUDE_DIRECTORIES;DEFINITIONS")
  _proust_command(proust_add_object synth M modes solver timeout)
  set(test_command ${command})
  _proust_search_options(proust_add_object)
  if(NOT DEFINED arg_HEADER)
    set(arg_HEADER ${name}.hpp)
  endif()
  _proust_add_header("${arg_HEADER}" --emit object)
  if(DEFINED arg_TEST)
    set(command ${test_command} --name ${name})
    set(arg_LIBRARIES ${name})
    set(name ${arg_TEST})
    _proust_add_program(--emit test --object "${arg_HEADER}")
    add_test(NAME ${name} COMMAND ${name})
  endif()
endfunction()

# proust_add_bench(<name> MODEL <file> [M <n>] [MODES rw|rwu] [WORKLOAD <w>] [KEEP_TABLE | UNPROVED] [SOLVER <s>]
#                  [TIMEOUT <seconds>] [STRICT] [WRAPPER <header>] [LIBRARIES <target>...])
# proust_add_bench(<name> HEADER <file> TABLE <type>)
# The second form builds proust-bench itself around a table for the map, set, pqueue or counter model, so it needs a
# fetched Proust with PROUST_BUILD_BENCH on. `<name> validate` then checks the table under the four strategies, and
# `<name> map --impl custom,proust` times it. A set's table also runs under `map`.
function(proust_add_bench name)
  if("HEADER" IN_LIST ARGN OR "TABLE" IN_LIST ARGN)
    if(NOT COMMAND _proust_add_bundled_bench)
      message(FATAL_ERROR "proust_add_bench(${name}): HEADER and TABLE need Proust's source tree, with "
                          "PROUST_BUILD_BENCH on. Give MODEL <file> instead.")
    endif()
    _proust_add_bundled_bench(${ARGV})
    return()
  endif()
  cmake_parse_arguments(PARSE_ARGV 1 arg "KEEP_TABLE;UNPROVED;STRICT" "MODEL;CLASS;M;MODES;WORKLOAD;SOLVER;TIMEOUT;WRAPPER"
                        "INCLUDE_DIRECTORIES;DEFINITIONS;LIBRARIES")
  _proust_command(proust_add_bench synth M modes solver timeout)
  _proust_search_options(proust_add_bench)
  if(arg_UNPROVED)
    list(APPEND command --unproved)
  endif()
  if(DEFINED arg_WRAPPER)
    _proust_input_file(proust_add_bench WRAPPER)
    list(APPEND command --wrapper "${arg_WRAPPER}")
  endif()
  _proust_add_program(--emit bench)
  target_compile_options(${name} PRIVATE -O2)
endfunction()

# proust_verify(<test> MODEL <file> [M <n>] [GUARANTEE <g>] [SOLVER <s>] [TIMEOUT <seconds>] [STRICT] [REPORT <file>])
# REPORT is relative to the current build folder.
function(proust_verify name)
  cmake_parse_arguments(PARSE_ARGV 1 arg STRICT "MODEL;CLASS;M;GUARANTEE;SOLVER;TIMEOUT;REPORT"
                        "INCLUDE_DIRECTORIES;DEFINITIONS")
  _proust_command(proust_verify verify M guarantee solver timeout report)
  add_test(NAME ${name} COMMAND ${command})
endfunction()

# proust_test_wrapper(<test> MODEL <file> WRAPPER <header> [LIBRARIES <target>...] [M <n>] [TIMEOUT <seconds>])
# LIBRARIES are the table's target and whatever the wrapped class needs.
function(proust_test_wrapper name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "MODEL;CLASS;WRAPPER;M;TIMEOUT"
                        "INCLUDE_DIRECTORIES;DEFINITIONS;LIBRARIES")
  _proust_command(proust_test_wrapper synth M timeout)
  _proust_input_file(proust_test_wrapper WRAPPER)
  _proust_add_program(--emit test --wrapper "${arg_WRAPPER}")
  add_test(NAME ${name} COMMAND ${name})
endfunction()

# The helpers below read the `name` and `arg_*` variables of the function that calls them.

# Makes arg_<keyword> the absolute path of a file that exists or that the build generates.
function(_proust_input_file caller keyword)
  if(NOT DEFINED arg_${keyword})
    message(FATAL_ERROR "${caller}(${name}): ${keyword} <file> is required")
  endif()
  get_filename_component(path "${arg_${keyword}}" ABSOLUTE)
  get_source_file_property(generated "${path}" GENERATED)
  if(NOT EXISTS "${path}" AND NOT generated)
    message(FATAL_ERROR "${caller}(${name}): ${keyword} names no file: ${path}")
  endif()
  set(arg_${keyword} "${path}" PARENT_SCOPE)
endfunction()

# Sets `command` to the program with the model and those of the named options that were given, and
# `inputs` to what it depends on.
function(_proust_command caller tool)
  if(DEFINED arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "${caller}(${name}): unknown arguments: ${arg_UNPARSED_ARGUMENTS}")
  elseif(DEFINED arg_KEYWORDS_MISSING_VALUES)
    message(FATAL_ERROR "${caller}(${name}): no value after ${arg_KEYWORDS_MISSING_VALUES}")
  endif()

  string(TOUPPER "PROUST_${tool}_PROGRAM" setting)
  if(NOT ${setting} AND TARGET Proust::${tool})
    set(program "$<TARGET_FILE:Proust::${tool}>")
  else()
    find_program(${setting} proust-${tool})
    if(NOT ${setting})
      message(FATAL_ERROR "${caller}(${name}) needs proust-${tool}. Install Proust's programs, set ${setting} to "
                          "its path, or set PROUST_BUILD_TOOLS to ON before fetching Proust.")
    endif()
    set(program "${${setting}}")
  endif()

  # As on the command line, an existing file wins over a bundled model.
  get_property(models GLOBAL PROPERTY PROUST_MODELS_DIR)
  string(REGEX REPLACE "\\.smt2$" "" stem "${arg_MODEL}")
  set(local "${CMAKE_CURRENT_SOURCE_DIR}/${arg_MODEL}")
  if(EXISTS "${models}/${stem}.smt2" AND (NOT EXISTS "${local}" OR IS_DIRECTORY "${local}"))
    set(arg_MODEL "${models}/${stem}.smt2")
  endif()
  _proust_input_file(${caller} MODEL)

  set(command "${program}" "${arg_MODEL}")
  foreach(option IN LISTS ARGN)
    string(TOUPPER ${option} keyword)
    if(DEFINED arg_${keyword})
      list(APPEND command --${option} "${arg_${keyword}}")
    endif()
  endforeach()
  if(arg_STRICT)
    list(APPEND command --strict)
  endif()
  set(inputs "${program}" "${arg_MODEL}")
  if(DEFINED arg_CLASS)
    list(APPEND command --class "${arg_CLASS}")
  endif()
  set(folders "")
  foreach(folder IN LISTS arg_INCLUDE_DIRECTORIES)
    get_filename_component(folder "${folder}" ABSOLUTE)
    list(APPEND folders "${folder}")
    list(APPEND command -I "${folder}")
  endforeach()
  foreach(definition IN LISTS arg_DEFINITIONS)
    list(APPEND command -D "${definition}")
  endforeach()
  if(arg_MODEL MATCHES "\\.(h|hh|hpp|hxx|h\\+\\+|cc|cpp|cxx|c\\+\\+)$")
    set(is_class ON PARENT_SCOPE)
    if(TARGET Proust::frontend)
      list(APPEND inputs "$<TARGET_FILE:Proust::frontend>")
    endif()
  else()
    set(is_class OFF PARENT_SCOPE)
  endif()
  set(arg_INCLUDE_DIRECTORIES "${folders}" PARENT_SCOPE)
  set(command "${command}" PARENT_SCOPE)
  set(inputs "${inputs}" PARENT_SCOPE)
endfunction()

# Adds KEEP_TABLE and WORKLOAD to `command` and `inputs`.
function(_proust_search_options caller)
  if(arg_KEEP_TABLE)
    list(APPEND command --keep-table)
  endif()
  if(DEFINED arg_WORKLOAD)
    if(NOT arg_WORKLOAD MATCHES "^[ \t\n]*{|^[^/]*=")
      _proust_input_file(${caller} WORKLOAD)
      list(APPEND inputs "${arg_WORKLOAD}")
    endif()
    string(REPLACE "\n" " " arg_WORKLOAD "${arg_WORKLOAD}")
    list(APPEND command --workload "${arg_WORKLOAD}")
  endif()
  set(command "${command}" PARENT_SCOPE)
  set(inputs "${inputs}" PARENT_SCOPE)
endfunction()

# Adds the library <name>, whose one header `file` is written by `command` with these further arguments.
function(_proust_add_header file)
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/proust/${name}")
  _proust_generate("${folder}/${file}" --name "${name}" ${ARGN})
  # One target owns the command, so that users that are built in parallel do not each run it.
  add_custom_target(${name}_header DEPENDS "${folder}/${file}")
  add_library(${name} INTERFACE)
  add_dependencies(${name} ${name}_header)
  target_include_directories(${name} INTERFACE "$<BUILD_INTERFACE:${folder}>" ${arg_INCLUDE_DIRECTORIES})
  target_compile_definitions(${name} INTERFACE ${arg_DEFINITIONS})
  target_link_libraries(${name} INTERFACE Proust::runtime)
endfunction()

# Likewise the program <name>.
function(_proust_add_program)
  set(source "${CMAKE_CURRENT_BINARY_DIR}/proust/${name}/${name}.cpp")
  _proust_generate("${source}" ${ARGN})
  add_executable(${name} "${source}")
  target_link_libraries(${name} PRIVATE Proust::runtime ${arg_LIBRARIES})
endfunction()

# Has `command`, with these further arguments, write `output` at build time.
function(_proust_generate output)
  cmake_path(GET output PARENT_PATH folder)
  cmake_path(GET output FILENAME file)
  set(depfile "")
  if(is_class)
    set(depfile DEPFILE "${output}.d")
    list(APPEND command --depfile "${output}.d")
  endif()
  add_custom_command(OUTPUT "${output}" DEPENDS ${inputs} ${depfile} VERBATIM
                     COMMENT "Generating ${file} with proust-synth"
                     COMMAND "${CMAKE_COMMAND}" -E make_directory "${folder}"
                     COMMAND ${command} ${ARGN} --quiet -o "${output}")
endfunction()
