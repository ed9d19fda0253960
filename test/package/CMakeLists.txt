# consumers.sh tests the installed package. It builds the library again, so CI runs it apart.

# Each public header compiles alone, twice over, as C and as C++.
file(GLOB headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/arkode_extsts/include/arkode_extsts/*.h)
add_library(extsts_lone_headers OBJECT)
target_link_libraries(extsts_lone_headers PRIVATE arkode_extsts)
set_target_properties(extsts_lone_headers PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF
                                                     CXX_STANDARD 14 CXX_EXTENSIONS OFF)
foreach(header IN LISTS headers)
  get_filename_component(name ${header} NAME_WE)
  string(REPEAT "#include <arkode_extsts/${name}.h>\n" 2 text)
  foreach(extension c cpp)
    file(CONFIGURE OUTPUT ${name}.${extension} CONTENT "${text}")
    target_sources(extsts_lone_headers PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${name}.${extension})
  endforeach()
endforeach()

# A static SUNDIALS, the sanitizers and gcov add exports of their own.
if(BUILD_SHARED_LIBS AND TARGET SUNDIALS::arkode_shared AND CMAKE_EXECUTABLE_FORMAT STREQUAL ELF
   AND NOT EXTSTS_SANITIZE AND NOT EXTSTS_COVERAGE)
  add_test(NAME exported_names COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM}
           -DLIBRARY=$<TARGET_FILE:arkode_extsts> -DSUNDIALS_VERSION=${SUNDIALS_VERSION}
           -P ${CMAKE_CURRENT_SOURCE_DIR}/exported_names.cmake)
endif()

add_test(NAME sundials_without_inner_stepper COMMAND ${CMAKE_COMMAND}
         -DSOURCE=${PROJECT_SOURCE_DIR} -DSCRATCH=${CMAKE_CURRENT_BINARY_DIR}/mock_sundials
         -DGENERATOR=${CMAKE_GENERATOR} -DCOMPILER=${CMAKE_C_COMPILER}
         -P ${CMAKE_CURRENT_SOURCE_DIR}/without_inner_stepper.cmake)

# The README's program, as it stands there. Its first cell ends at
# (1 + cos(pi / 200) exp(-4000 sin^2(pi / 200))) / e = 0.50499.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md)
file(READ ${PROJECT_SOURCE_DIR}/README.md readme)
string(REGEX MATCH "```c\n(#include[^`]*)```" block "${readme}")
file(CONFIGURE OUTPUT readme.c CONTENT "${CMAKE_MATCH_1}" @ONLY)
add_executable(readme_program ${CMAKE_CURRENT_BINARY_DIR}/readme.c)
target_compile_options(readme_program PRIVATE $<$<C_COMPILER_ID:GNU,Clang>:-Wno-unused-parameter>)
target_link_libraries(readme_program PRIVATE arkode_extsts m)
add_test(NAME readme_program COMMAND readme_program)
set_tests_properties(readme_program PROPERTIES PASS_REGULAR_EXPRESSION "= 0\\.505\n$")
