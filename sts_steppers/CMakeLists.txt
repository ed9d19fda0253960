target_sources(extsts_objects PRIVATE planner.c)
add_subdirectory(methods)
