# Parsing GoogleTest is over a third of the time that a test's file takes to compile, so it is done
# once. Only GCC goes on without a precompiled header that does not fit a target's options, and a
# compiler cache refuses files that use one.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND NOT CMAKE_CXX_COMPILER_LAUNCHER
   AND NOT CMAKE_DISABLE_PRECOMPILE_HEADERS)
  file(CONFIGURE OUTPUT precompiled.cpp CONTENT "")
  add_library(extsts_precompiled OBJECT ${CMAKE_CURRENT_BINARY_DIR}/precompiled.cpp)
  target_link_libraries(extsts_precompiled PRIVATE GTest::gtest)
  foreach(header gtest/gtest.h algorithm cmath complex functional map random)
    target_precompile_headers(extsts_precompiled PRIVATE
                              "$<$<COMPILE_LANGUAGE:CXX>:<${header}$<ANGLE-R>>")
  endforeach()
endif()

function(extsts_use_precompiled_headers target)
  if(TARGET extsts_precompiled)
    target_precompile_headers(${target} REUSE_FROM extsts_precompiled)
  endif()
endfunction()
