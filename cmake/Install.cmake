include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
include(${CMAKE_CURRENT_LIST_DIR}/DescribeSundials.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/PkgConfig.cmake)

# So that the installed library finds a SUNDIALS outside the system's folders.
if(NOT DEFINED CMAKE_INSTALL_RPATH_USE_LINK_PATH)
  set_target_properties(arkode_extsts PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
endif()
install(TARGETS arkode_extsts EXPORT ARKodeExtSTSTargets
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
if(TARGET arkode_extsts_hooks)
  install(TARGETS arkode_extsts_hooks EXPORT ARKodeExtSTSTargets)
endif()
install(DIRECTORY arkode_extsts/include/ TYPE INCLUDE)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/arkode_extsts)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ARKodeExtSTS)
set(generated ${PROJECT_BINARY_DIR}/package_files)
extsts_describe_sundials(extsts_sundials)
configure_package_config_file(cmake/ARKodeExtSTSConfig.cmake.in
  ${generated}/ARKodeExtSTSConfig.cmake INSTALL_DESTINATION ${package_folder})
write_basic_package_version_file(${generated}/ARKodeExtSTSConfigVersion.cmake
                                 COMPATIBILITY SameMajorVersion)
install(EXPORT ARKodeExtSTSTargets NAMESPACE ARKodeExtSTS:: DESTINATION ${package_folder})
install(FILES ${generated}/ARKodeExtSTSConfig.cmake ${generated}/ARKodeExtSTSConfigVersion.cmake
              cmake/DescribeSundials.cmake DESTINATION ${package_folder})

extsts_write_pkg_config(${generated}/arkode_extsts.pc)
install(FILES ${generated}/arkode_extsts.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  include(${CMAKE_CURRENT_LIST_DIR}/Packaging.cmake)
endif()
