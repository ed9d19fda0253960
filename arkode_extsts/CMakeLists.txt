target_sources(extsts_objects PRIVATE support/compat.c support/report.c)
add_subdirectory(stability)
