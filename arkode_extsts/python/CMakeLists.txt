# The extension module, with the library inside it. pip builds this through pyproject.toml.
cmake_minimum_required(VERSION 3.26)
project(ARKodeExtSTSPython LANGUAGES C)

get_filename_component(root ../.. ABSOLUTE)
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.SABIModule)
include(${root}/cmake/SundialsForPython.cmake)

set(BUILD_SHARED_LIBS OFF)
add_subdirectory(${root} library EXCLUDE_FROM_ALL)

python_add_library(_native MODULE USE_SABI 3.11 WITH_SOABI
                   native/callbacks.c native/grid.c native/integrator.c native/loan.c
                   native/matrix.c native/module.c native/vector.c)
get_directory_property(version DIRECTORY ${root} DEFINITION PROJECT_VERSION)
target_compile_definitions(_native PRIVATE VERSION="${version}")
set_target_properties(_native PROPERTIES C_STANDARD 11 INSTALL_RPATH_USE_LINK_PATH ON)
target_link_libraries(_native PRIVATE ARKodeExtSTS::arkode_extsts)
if(EXTSTS_WARNINGS_AS_ERRORS)
  target_compile_options(_native PRIVATE -Wall -Wextra -Wshadow -Werror)
endif()

# With one export, no other copy of SUNDIALS in the process can be confused with ours.
if(APPLE)
  target_link_options(_native PRIVATE LINKER:-exported_symbol,_PyInit__native)
else()
  file(CONFIGURE OUTPUT exports.map CONTENT "{ global: PyInit__native; local: *; };\n")
  target_link_options(_native PRIVATE LINKER:--version-script=${PROJECT_BINARY_DIR}/exports.map)
endif()

install(TARGETS _native DESTINATION arkode_extsts)
extsts_install_sundials_licence(${SKBUILD_METADATA_DIR}/licenses/sundials)
set(EXTSTS_SUITESPARSE_LICENCE "" CACHE FILEPATH "For a wheel that is to carry SuiteSparse")
if(EXTSTS_SUITESPARSE_LICENCE)
  install(FILES ${EXTSTS_SUITESPARSE_LICENCE} DESTINATION ${SKBUILD_METADATA_DIR}/licenses/suitesparse)
endif()
