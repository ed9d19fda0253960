# These settings belong to this directory and below, so a parent project does not see them.
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_CXX_STANDARD 17)

if(PROJECT_IS_TOP_LEVEL AND CMAKE_C_COMPILER_ID MATCHES "GNU|Clang|IntelLLVM")
  add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:-Wall;-Wextra>")
  set(extsts_strict_warnings $<$<COMPILE_LANGUAGE:C>:-Wpedantic> $<$<COMPILE_LANGUAGE:C>:-Wshadow>)
  if(EXTSTS_WARNINGS_AS_ERRORS)
    list(APPEND extsts_strict_warnings $<$<COMPILE_LANGUAGE:C>:-Werror>)
  endif()
  add_compile_options(${extsts_strict_warnings})
endif()

if(EXTSTS_SANITIZE)
  add_compile_options(-fsanitize=${EXTSTS_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer -g1)
  add_link_options(-fsanitize=${EXTSTS_SANITIZE})
endif()

if(EXTSTS_COVERAGE)
  # OpenMP would make the counters atomic, and the tests several times as slow.
  set(counted "$<STREQUAL:$<TARGET_PROPERTY:NAME>,extsts_objects>")
  add_compile_options($<${counted}:--coverage> $<${counted}:-fprofile-update=single>)
  add_link_options(--coverage)
endif()
