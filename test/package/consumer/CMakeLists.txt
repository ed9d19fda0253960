# A user's project: it fetches the library from GIT_URL if that is set, and otherwise finds it.
cmake_minimum_required(VERSION 3.21)
if(NOT LANGUAGE)
  set(LANGUAGE C)
endif()
project(Consumer LANGUAGES ${LANGUAGE})

if(GIT_URL)
  include(FetchContent)
  FetchContent_Declare(ARKodeExtSTS GIT_REPOSITORY ${GIT_URL} GIT_TAG ${GIT_TAG})
  FetchContent_MakeAvailable(ARKodeExtSTS)
  get_directory_property(options COMPILE_OPTIONS)
  if(CMAKE_BUILD_TYPE OR CMAKE_C_FLAGS OR options OR DEFINED BUILD_SHARED_LIBS
     OR DEFINED BUILD_TESTING OR TARGET extsts_problems)
    message(FATAL_ERROR "The subproject changed our settings, or built more than the library.")
  endif()
else()
  find_package(ARKodeExtSTS 1.0 REQUIRED)
endif()

add_executable(consumer consumer.c)
set_source_files_properties(consumer.c PROPERTIES LANGUAGE ${LANGUAGE})
target_link_libraries(consumer PRIVATE ARKodeExtSTS::arkode_extsts)
