# The install rules. Every path in the CMake package is relative to the package, so the prefix can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(data_dir "${CMAKE_INSTALL_DATADIR}/proust")
set(models_dir "${data_dir}/models")
set(doc_dir "${CMAKE_INSTALL_DATADIR}/doc/proust")
set(package_dir "${CMAKE_INSTALL_DATADIR}/cmake/Proust")

set_target_properties(proust_runtime PROPERTIES EXPORT_NAME runtime)
install(TARGETS proust_runtime EXPORT ProustTargets INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(DIRECTORY runtime/include/proust TYPE INCLUDE)

set(has_programs OFF)
foreach(tool verify synth frontend bench)
  if(TARGET proust-${tool})
    set(has_programs ON)
    # A solver outside the system's folders must still be found after the install.
    set_target_properties(proust-${tool} PROPERTIES EXPORT_NAME ${tool} INSTALL_RPATH_USE_LINK_PATH ON)
    install(TARGETS proust-${tool} EXPORT ProustTargets)
  endif()
endforeach()

install(DIRECTORY models/ DESTINATION "${models_dir}" FILES_MATCHING PATTERN "*.smt2")
install(DIRECTORY examples/bank examples/library examples/stockroom DESTINATION "${data_dir}/examples" PATTERN build EXCLUDE)
install(DIRECTORY docs/ DESTINATION "${doc_dir}")
install(FILES LICENSE DESTINATION "${doc_dir}" RENAME copyright)
if(has_programs)
  # These header-only or static libraries become part of the programs, so their notices must travel along.
  foreach(package libcadical-dev libcli11-dev nlohmann-json3-dev libcuckoo-dev)
    install(FILES "/usr/share/doc/${package}/copyright" DESTINATION "${doc_dir}" RENAME copyright.${package} OPTIONAL)
  endforeach()
endif()

install(EXPORT ProustTargets NAMESPACE Proust:: DESTINATION "${package_dir}")
configure_package_config_file(cmake/ProustConfig.cmake.in "${PROJECT_BINARY_DIR}/package/ProustConfig.cmake"
                              INSTALL_DESTINATION "${package_dir}" PATH_VARS models_dir NO_SET_AND_CHECK_MACRO)
# Each version keeps the programs of the earlier ones working, so it serves a request for any of them.
write_basic_package_version_file("${PROJECT_BINARY_DIR}/package/ProustConfigVersion.cmake"
                                 COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(FILES "${PROJECT_BINARY_DIR}/package/ProustConfig.cmake" "${PROJECT_BINARY_DIR}/package/ProustConfigVersion.cmake"
              cmake/ProustFunctions.cmake DESTINATION "${package_dir}")
