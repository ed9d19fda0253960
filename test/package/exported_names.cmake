# Compares LIBRARY's exports with exported_names.txt, where a name may be followed by the first
# SUNDIALS release that it exists on.
cmake_minimum_required(VERSION 3.21)
file(STRINGS ${CMAKE_CURRENT_LIST_DIR}/exported_names.txt lines)
foreach(line IN LISTS lines)
  string(REGEX MATCH "^([^ ]+) *(.*)" line "${line}")
  if(SUNDIALS_VERSION VERSION_GREATER_EQUAL "0${CMAKE_MATCH_2}")
    list(APPEND listed ${CMAKE_MATCH_1})
  endif()
endforeach()

execute_process(COMMAND ${NM} --dynamic --defined-only --portability ${LIBRARY}
                OUTPUT_VARIABLE table COMMAND_ERROR_IS_FATAL ANY)
string(REGEX REPLACE " [^\n]*\n" ";" exported "${table}")

set(unlisted ${exported})
list(REMOVE_ITEM unlisted ${listed})
set(missing ${listed})
list(REMOVE_ITEM missing ${exported})
if(unlisted OR missing)
  message(FATAL_ERROR "Exported but not listed: ${unlisted}\nListed but not exported: ${missing}")
endif()
