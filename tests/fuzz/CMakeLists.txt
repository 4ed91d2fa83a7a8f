file(GLOB target_sources CONFIGURE_DEPENDS targets/*.cpp)
add_library(fuzz_targets OBJECT fuzz_target.cpp libfuzzer_entry.cpp seeds.cpp ${target_sources})
set_target_properties(fuzz_targets PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(fuzz_targets PUBLIC test_support fedsim_coordinator)

add_executable(test_fuzz seeds_test.cpp)
target_link_libraries(test_fuzz PRIVATE fuzz_targets)
add_test(NAME fuzz COMMAND test_fuzz)

# The script `run` builds it, with the flags that all code then needs.
if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  add_executable(fuzzer EXCLUDE_FROM_ALL)
  target_link_libraries(fuzzer PRIVATE fuzz_targets -fsanitize=fuzzer)
endif()
