# Included into each interface package that set-up builds. Generated sources are tiny beside the headers they include,
# so compiling each library as one file is several times faster.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

function(keep_clashing_sources_apart)
  # The type descriptions all use the same static names.
  get_target_property(sources ${PROJECT_NAME}__rosidl_generator_c SOURCES)
  list(FILTER sources INCLUDE REGEX "__description\\.c$")
  set_source_files_properties(${sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  # These use a template in one file and specialise it in another.
  if(TARGET ${PROJECT_NAME}__rosidl_typesupport_introspection_cpp)
    set_target_properties(${PROJECT_NAME}__rosidl_typesupport_introspection_cpp PROPERTIES UNITY_BUILD OFF)
  endif()
endfunction()
cmake_language(DEFER CALL keep_clashing_sources_apart)
