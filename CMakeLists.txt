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
# Library headers dominate compile and lint time, so each folder is one translation unit.
option(CMAKE_UNITY_BUILD "Compile each folder as one unit; turn off for quick rebuilds" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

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

# Makes the library fedsim_<folder> from a folder's sources, and links it to the other arguments.
function(fedsim_library folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  # What needs ns-3, and what runs inside live programs, is built apart.
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$|/domain_sim/(ns3|live/preload)/")
  if(sources)
    add_library(fedsim_${folder} STATIC ${sources})
    set(scope PUBLIC)
  else()
    add_library(fedsim_${folder} INTERFACE)
    set(scope INTERFACE)
  endif()
  target_include_directories(fedsim_${folder} ${scope} ${PROJECT_SOURCE_DIR})
  target_link_libraries(fedsim_${folder} ${scope} ${ARGN})
endfunction()

fedsim_library(common fmt::fmt cereal::cereal cppzmq Boost::iostreams)
fedsim_library(scenarios fedsim_common yaml-cpp pugixml::pugixml ${RE2_LIBRARY})
fedsim_library(bgp fedsim_scenarios)
fedsim_library(proxy fedsim_scenarios nlohmann_json::nlohmann_json)
fedsim_library(domain_sim fedsim_bgp fedsim_proxy TBB::tbb ${SECCOMP_LIBRARY})
fedsim_library(coordinator fedsim_domain_sim Boost::program_options nlohmann_json::nlohmann_json
               ${METIS_LIBRARY})
target_compile_definitions(fedsim_common PUBLIC FEDSIM_VERSION="${PROJECT_VERSION}")

# A congestion control is one file, and takes its name from it.
file(GLOB congestion_controls CONFIGURE_DEPENDS domain_sim/tcp/congestion/*.cpp)
list(TRANSFORM congestion_controls REPLACE "^.*/(.*)\\.cpp$" "\\1")
list(TRANSFORM congestion_controls REPLACE ".+" "FEDSIM_CONGESTION_CONTROL(\\0)\n"
     OUTPUT_VARIABLE controls)
list(JOIN controls "" controls)
file(CONFIGURE OUTPUT generated/congestion_controls.inc CONTENT "${controls}")
target_include_directories(fedsim_common PUBLIC ${PROJECT_BINARY_DIR})

include(coordinator/report/page.cmake)
include(domain_sim/live/preload/preload.cmake)

add_executable(fedsim coordinator/main.cpp)
target_link_libraries(fedsim PRIVATE fedsim_coordinator)
include(coordinator/install/install.cmake)

include(domain_sim/ns3/ns3.cmake)

if(FEDSIM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
