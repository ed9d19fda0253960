enable_language(CXX)
set(CMAKE_CXX_STANDARD 17)
find_package(GTest REQUIRED)

# One executable and one CTest entry for a folder's suites.
function(extsts_add_test name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(${name} ${ARG_SOURCES})
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(${name} PRIVATE ${ARG_LIBRARIES} GTest::gtest_main SUNDIALS::nvecserial)
  add_test(NAME ${name} COMMAND ${name})
endfunction()

foreach(folder methods tables examples benchmark backends gpu integrator solvers trust package)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  endif()
endforeach()
