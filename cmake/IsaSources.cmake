# extsts_add_isa_source(file [options]): compiles host loops once for each instruction set, with
# EXTSTS_ISA as the suffix of its external name. support/vectors/host/isa.h chooses at run time.
set(extsts_isas Portable)
if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang|IntelLLVM")
  # None of these reorders arithmetic or assumes that it is finite.
  set(extsts_isa_flags -fopenmp-simd -ffp-contract=fast -fno-math-errno -fno-trapping-math
                       $<$<CONFIG:Release,RelWithDebInfo>:-O3>)
  if(EXTSTS_ENABLE_AVX AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    list(APPEND extsts_isas Avx2 Avx512)
    # GCC would turn loops over two registers into calls of memset.
    set(extsts_wide_flags -mfma $<$<C_COMPILER_ID:GNU>:-fno-tree-loop-distribute-patterns>)
    set(extsts_isa_flags_Avx2 -mavx2 ${extsts_wide_flags})
    set(extsts_isa_flags_Avx512 -mavx512f ${extsts_wide_flags})
    target_compile_definitions(extsts_objects PUBLIC EXTSTS_HAVE_X86_KERNELS)
  endif()
endif()

function(extsts_add_isa_source file)
  get_filename_component(path ${file} ABSOLUTE)
  get_filename_component(stem ${file} NAME_WE)
  foreach(isa IN LISTS extsts_isas)
    set(variant ${CMAKE_CURRENT_BINARY_DIR}/${stem}_${isa}.c)
    file(CONFIGURE OUTPUT ${variant} CONTENT "#define EXTSTS_ISA ${isa}\n#include \"${path}\"\n")
    target_sources(extsts_objects PRIVATE ${variant})
    set_source_files_properties(${variant} TARGET_DIRECTORY extsts_objects
      PROPERTIES COMPILE_OPTIONS "${extsts_isa_flags};${extsts_isa_flags_${isa}};${ARGN}")
  endforeach()
endfunction()
