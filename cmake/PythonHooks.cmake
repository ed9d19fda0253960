# The static SUNDIALS in the sundials4py wheel calls functions that only its Python module defines.
# Stand-ins go in an archive at the end of the link line, where a real definition takes precedence.
if(NOT SUNDIALS_FOUND OR NOT TARGET SUNDIALS::core_static OR TARGET SUNDIALS::core_shared)
  return()
endif()

include(CheckCSourceCompiles)
include(CMakePushCheckState)
cmake_push_check_state(RESET)
set(CMAKE_REQUIRED_LIBRARIES SUNDIALS::arkode)
check_c_source_compiles([[
  #include <sundials/sundials_context.h>
  int main(void) {
  #ifdef SUNDIALS_ENABLE_PYTHON
    SUNContext context = 0;
    return SUNContext_Free(&context);
  #endif
  }]] EXTSTS_SUNDIALS_LINKS_WITHOUT_PYTHON)
cmake_pop_check_state()

if(NOT EXTSTS_SUNDIALS_LINKS_WITHOUT_PYTHON)
  add_library(arkode_extsts_hooks STATIC ${CMAKE_CURRENT_LIST_DIR}/python_hooks.c)
  set_target_properties(arkode_extsts_hooks PROPERTIES POSITION_INDEPENDENT_CODE ON)
  set_property(TARGET SUNDIALS::core_static APPEND PROPERTY
               INTERFACE_LINK_LIBRARIES arkode_extsts_hooks)
endif()
