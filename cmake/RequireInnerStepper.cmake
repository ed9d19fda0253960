# The library plugs into MRIStep as an MRIStepInnerStepper. The headers are read, not compiled,
# because a parent project's SUNDIALS may not be built yet.
function(extsts_require_inner_stepper)
  set(targets SUNDIALS::arkode)
  get_target_property(libraries SUNDIALS::arkode INTERFACE_LINK_LIBRARIES)
  set(headers)
  foreach(target IN LISTS targets libraries)
    if(TARGET ${target})
      get_target_property(folders ${target} INTERFACE_INCLUDE_DIRECTORIES)
      list(TRANSFORM folders REPLACE "^[$]<BUILD_INTERFACE:(.*)>$" "\\1")
      foreach(folder IN LISTS folders)
        file(GLOB found ${folder}/arkode/*.h)
        list(APPEND headers ${found})
      endforeach()
    endif()
  endforeach()

  foreach(header IN LISTS headers)
    file(STRINGS ${header} declarations REGEX "MRIStepInnerStepper_Create *[(]")
    if(declarations)
      return()
    endif()
    get_filename_component(place ${header} DIRECTORY)
  endforeach()
  # Headers that we cannot find are left to the compiler.
  if(headers)
    message(FATAL_ERROR "The SUNDIALS in ${place} has no MRIStepInnerStepper, which "
      "arkode_extsts ${PROJECT_VERSION} needs. Set SUNDIALS_ROOT to a release from 6.4 to 7.9, "
      "or use a later arkode_extsts.")
  endif()
endfunction()

extsts_require_inner_stepper()
