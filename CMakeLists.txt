cmake_minimum_required(VERSION 3.25)
project(fedsim VERSION 0.1.0 LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

option(FEDSIM_WERROR "Treat compiler warnings as errors" OFF)
option(FEDSIM_TESTS "Build the tests" ON)
option(FEDSIM_CHECKS "Assert the engine's invariants" OFF)
# Library headers dominate compile and lint time, so sources are compiled together.
option(CMAKE_UNITY_BUILD "Compile several sources as one unit" ON)
option(FEDSIM_SMALL_UNITS "Make a unit of each folder, not of each library, for quick rebuilds" OFF)

# Fused multiply-add would make results depend on the processor.
# g++ 12 reports overlaps in std::string that are not there, hence -Wno-restrict.
add_compile_options(-ffp-contract=off -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion
                    -Wno-missing-field-initializers $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>
                    $<$<BOOL:${FEDSIM_WERROR}>:-Werror>)

find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS program_options iostreams)
find_package(cereal CONFIG REQUIRED)
find_package(cppzmq CONFIG REQUIRED)
find_package(fmt CONFIG REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)
find_package(pugixml CONFIG REQUIRED)
find_package(TBB CONFIG REQUIRED)
find_package(yaml-cpp CONFIG REQUIRED)
find_library(METIS_LIBRARY metis REQUIRED)
find_library(RE2_LIBRARY re2 REQUIRED)
find_library(SECCOMP_LIBRARY seccomp REQUIRED)

# Adds sources to a target, in units.
function(fedsim_sources target)
  target_sources(${target} PRIVATE ${ARGN})
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(source ${ARGN})
    set(unit all)
    if(FEDSIM_SMALL_UNITS)
      cmake_path(GET source PARENT_PATH unit)
      cmake_path(RELATIVE_PATH unit BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
      string(MAKE_C_IDENTIFIER ${unit} unit)
    endif()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${unit})
  endforeach()
endfunction()

# Each library builds on the one before it.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS layers.txt)
file(STRINGS layers.txt layers REGEX "^[[a-z]")
foreach(line IN LISTS layers)
  if(line MATCHES "^\\[([a-z_]+)")
    add_library(fedsim_${CMAKE_MATCH_1} STATIC)
    target_link_libraries(fedsim_${CMAKE_MATCH_1} PUBLIC ${library})
    set(library fedsim_${CMAKE_MATCH_1})
  # What needs ns-3, and what runs inside live programs, is built apart.
  elseif(NOT line MATCHES "/(ns3|preload)")
    file(GLOB sources CONFIGURE_DEPENDS ${line}/*.cpp)
    list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
    fedsim_sources(${library} ${sources})
  endif()
endforeach()

target_include_directories(fedsim_common PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(fedsim_common PUBLIC FEDSIM_VERSION="${PROJECT_VERSION}"
                                                $<$<BOOL:${FEDSIM_CHECKS}>:FEDSIM_CHECKS>)
target_link_libraries(fedsim_common PUBLIC fmt::fmt cereal::cereal cppzmq Boost::iostreams)
target_link_libraries(fedsim_model PUBLIC ${RE2_LIBRARY})
target_link_libraries(fedsim_formats PUBLIC pugixml::pugixml)
target_link_libraries(fedsim_scenarios PUBLIC yaml-cpp)
target_link_libraries(fedsim_proxy PUBLIC nlohmann_json::nlohmann_json)
target_link_libraries(fedsim_addons PUBLIC ${SECCOMP_LIBRARY})
target_link_libraries(fedsim_domain_sim PUBLIC TBB::tbb)
target_link_libraries(fedsim_partition PUBLIC ${METIS_LIBRARY})
target_link_libraries(fedsim_studies PUBLIC Boost::program_options)

# Outside the packet path and routing, -O3 gains nothing, and makes a first build much slower.
foreach(library common formats scenarios proxy domain_sim partition results)
  target_compile_options(fedsim_${library} PRIVATE $<$<CONFIG:Release>:-O2>)
endforeach()
foreach(library addons runtime studies coordinator)
  target_compile_options(fedsim_${library} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()

# Packing two words of a packet into a vector register stalls the loads that follow.
target_compile_options(fedsim_engine PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-tree-slp-vectorize>)

# A congestion control is one file, and takes its name from it.
file(GLOB congestion_controls CONFIGURE_DEPENDS domain_sim/tcp/congestion/*.cpp)
list(TRANSFORM congestion_controls REPLACE "^.*/(.*)\\.cpp$" "\\1")
list(TRANSFORM congestion_controls REPLACE ".+" "FEDSIM_CONGESTION_CONTROL(\\0)\n"
     OUTPUT_VARIABLE controls)
list(JOIN controls "" controls)
file(CONFIGURE OUTPUT generated/congestion_controls.inc CONTENT "${controls}")
target_include_directories(fedsim_common PUBLIC ${PROJECT_BINARY_DIR})

include(coordinator/report/page.cmake)
include(domain_sim/addons/live/preload/preload.cmake)

add_executable(fedsim coordinator/cli/main.cpp)
target_link_libraries(fedsim PRIVATE fedsim_coordinator)
include(coordinator/cli/install/install.cmake)

include(domain_sim/ns3/ns3.cmake)

if(FEDSIM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
