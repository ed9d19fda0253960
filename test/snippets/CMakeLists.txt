# The C blocks of the migration page, as they stand there, make one source file.
set(page ${PROJECT_SOURCE_DIR}/docs/migrating.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page})
file(READ ${page} rest)
set(code "")
while(rest MATCHES "```c\n([^`]*)```(.*)")
  string(APPEND code "${CMAKE_MATCH_1}")
  set(rest "${CMAKE_MATCH_2}")
endwhile()
if(SUNDIALS_VERSION VERSION_LESS 7.1)
  string(REPLACE ARKode MRIStep code "${code}") # as the page says
endif()
file(CONFIGURE OUTPUT migrating.c CONTENT "#include \"test/snippets/migrating.h\"\n${code}" @ONLY)

add_library(extsts_snippets OBJECT ${CMAKE_CURRENT_BINARY_DIR}/migrating.c)
target_include_directories(extsts_snippets PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(extsts_snippets PRIVATE arkode_extsts)
# A function that the header does not declare is one that no test runs.
target_compile_options(extsts_snippets PRIVATE
  "$<$<C_COMPILER_ID:GNU,Clang>:-Wno-unused-parameter;-Werror=missing-prototypes>")
set_target_properties(extsts_snippets PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md)
file(READ ${PROJECT_SOURCE_DIR}/README.md readme)
string(REGEX MATCH "```c\n([^`]*)```" block "${readme}")
file(CONFIGURE OUTPUT drop_in.inc CONTENT "${CMAKE_MATCH_1}" @ONLY)

extsts_add_test(test_snippets SOURCES migrating_test.cpp LIBRARIES extsts_snippets arkode_extsts)
target_include_directories(test_snippets PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
