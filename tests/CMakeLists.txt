find_package(doctest CONFIG REQUIRED)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC doctest::doctest fedsim_common)
target_compile_definitions(test_support PUBLIC FEDSIM_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                               FEDSIM_BINARY="${PROJECT_BINARY_DIR}/fedsim")
target_compile_options(test_support PUBLIC $<$<CONFIG:Release>:-O1>)
set_target_properties(test_support PROPERTIES UNITY_BUILD OFF)

# Makes the program test_<folder> from the tests in a folder.
function(fedsim_tests folder library)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(sources)
    add_executable(test_${folder})
    fedsim_sources(test_${folder} ${sources})
    target_link_libraries(test_${folder} PRIVATE test_support ${library})
    add_test(NAME ${folder} COMMAND test_${folder})
  endif()
endfunction()

foreach(folder common scenarios bgp proxy domain_sim coordinator)
  fedsim_tests(${folder} fedsim_${folder})
endforeach()
# Some of its runs have real worker processes.
add_dependencies(test_coordinator fedsim)
# These start the binary, as a user would.
fedsim_tests(commands nlohmann_json::nlohmann_json)
if(TARGET test_commands)
  add_dependencies(test_commands fedsim)
endif()

# Debian's python3-selenium is for the system's Python, which need not be the first on the path.
find_program(TEST_PYTHON python3 HINTS /usr/bin)

# Runs a script that checks the binary with other programs. It exits with 77 where it cannot.
function(fedsim_script_test name script)
  if(TEST_PYTHON)
    add_test(NAME ${name} COMMAND ${TEST_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${ARGN})
    set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 RUN_SERIAL ON)
  endif()
endfunction()

fedsim_script_test(report report/run_report_tests.py $<TARGET_FILE:fedsim>)
fedsim_script_test(cluster cluster/run.py $<TARGET_FILE:fedsim>)
if(TEST cluster)
  # Its fifty faults wait for real timers.
  set_tests_properties(cluster PROPERTIES TIMEOUT 1200)
endif()
fedsim_script_test(frr frr/compare.py --fedsim $<TARGET_FILE:fedsim>)
fedsim_script_test(captures captures/captures_test.py $<TARGET_FILE:fedsim>)
fedsim_script_test(foreign support/run_python_tests.py $<TARGET_FILE:fedsim> foreign)
fedsim_script_test(released support/run_python_tests.py $<TARGET_FILE:fedsim> released)
fedsim_script_test(live support/run_python_tests.py $<TARGET_FILE:fedsim> live)
if(TARGET fedsim_ns3 AND NOT TARGET fq_codel)
  fedsim_ns3_program(fq_codel ${PROJECT_SOURCE_DIR}/domain_sim/ns3/examples/fq_codel.cpp)
  set_target_properties(fq_codel PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()
if(TARGET fedsim_ns3)
  # Benchmarks build these for themselves. Here they only meet the warnings and the linter.
  add_library(ns3_benchmarks OBJECT benchmarks/ns3/radio.cc benchmarks/ns3/wired.cc)
  target_compile_options(ns3_benchmarks PRIVATE -O0)
  set_target_properties(ns3_benchmarks PROPERTIES UNITY_BUILD OFF)
endif()
fedsim_script_test(schema schema/schema_test.py $<TARGET_FILE:fedsim>)
fedsim_script_test(manual manual/manual_test.py $<TARGET_FILE:fedsim>)
fedsim_script_test(install install/package_test.py ${PROJECT_BINARY_DIR})

add_subdirectory(fuzz)
