find_package(GTest)
if(NOT GTest_FOUND)
  message(FATAL_ERROR "The tests need GoogleTest. Install it (Debian: libgtest-dev), set GTest_ROOT "
                      "to its prefix, or configure with -DBUILD_TESTING=OFF.")
endif()

# The tests keep -Wall -Wextra only. GoogleTest's macros are slow to optimise, to no purpose.
get_directory_property(options COMPILE_OPTIONS)
list(REMOVE_ITEM options ${extsts_strict_warnings} "")
set_directory_properties(PROPERTIES COMPILE_OPTIONS "${options}")
add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU,Clang>:-Og>)
include(${PROJECT_SOURCE_DIR}/cmake/PrecompiledTests.cmake)
include(${PROJECT_SOURCE_DIR}/cmake/MpiTests.cmake)

include(${PROJECT_SOURCE_DIR}/cmake/DescribeSundials.cmake)
extsts_describe_sundials(sundials_kind)
string(REGEX MATCH DOUBLE_PRECISION EXTSTS_SUNDIALS_IS_DOUBLE "${sundials_kind}")

# One executable and one CTest entry for a folder's suites.
function(extsts_add_test name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(${name} ${ARG_SOURCES})
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(${name} PRIVATE ${ARG_LIBRARIES} GTest::gtest_main SUNDIALS::nvecserial)
  extsts_use_precompiled_headers(${name})
  add_test(NAME ${name} COMMAND ${name})
endfunction()

# CTest starts them in this order, so the long ones come first.
foreach(folder trust tables methods integrator solvers matrices grid backends stages gpu events choice
               promise hooks snippets suites examples package fortran)
  add_subdirectory(${folder})
endforeach()
