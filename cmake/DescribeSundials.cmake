# Installed with the package, which compares a consumer's SUNDIALS with ours.

# The imported library behind SUNDIALS::<module>; empty if there is none.
function(extsts_sundials_library module result)
  set(${result} "" PARENT_SCOPE)
  foreach(kind static shared)
    if(TARGET SUNDIALS::${module}_${kind})
      set(${result} SUNDIALS::${module}_${kind} PARENT_SCOPE)
    endif()
  endforeach()
endfunction()

# What fixes the binary interface of the SUNDIALS found, such as "6.4 DOUBLE_PRECISION INT32_T".
function(extsts_describe_sundials result)
  extsts_sundials_library(arkode library)
  get_target_property(folders ${library} INTERFACE_INCLUDE_DIRECTORIES)
  list(GET folders 0 folder)
  set(choice "[A-Z]+_PRECISION|INT[0-9]+_T")
  file(STRINGS ${folder}/sundials/sundials_config.h lines REGEX "^#define SUNDIALS_(${choice})")
  string(REGEX MATCHALL "${choice}" choices "${lines}")
  string(REGEX MATCH "^[0-9]+[.][0-9]+" release "${SUNDIALS_VERSION}")
  string(JOIN " " description ${release} ${choices})
  set(${result} "${description}" PARENT_SCOPE)
endfunction()
