# The optional program fedsim-ns3, and programs with users' own models. fedsim links none of this.
option(FEDSIM_NS3 "Build fedsim-ns3 if ns-3 is installed" ON)
set(FEDSIM_NS3_MODELS "" CACHE STRING "Sources of ns-3 models; NAME.cpp becomes the program NAME")
set(FEDSIM_NS3_MODULES "" CACHE STRING "More ns-3 modules for those models, such as csma;wifi")

# Debian's CMake and pkg-config files for ns-3 name libraries that libns3-dev does not bring.
find_path(NS3_INCLUDE_DIR ns3/virtual-net-device.h)
if(NOT FEDSIM_NS3 OR NOT NS3_INCLUDE_DIR)
  if(FEDSIM_NS3_MODELS)
    message(FATAL_ERROR "FEDSIM_NS3_MODELS needs FEDSIM_NS3=ON and Debian's libns3-dev")
  endif()
  return()
endif()

file(GLOB ns3_sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.cpp)
list(FILTER ns3_sources EXCLUDE REGEX "/main\\.cpp$")
add_library(fedsim_ns3 STATIC ${ns3_sources})
set_target_properties(fedsim_ns3 PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(fedsim_ns3 SYSTEM PUBLIC ${NS3_INCLUDE_DIR})
target_link_libraries(fedsim_ns3 PUBLIC fedsim_proxy)
# The time is spent in ns-3's own libraries, so more would only slow the build.
target_compile_options(fedsim_ns3 PRIVATE -O1)
foreach(module ${FEDSIM_NS3_MODULES} virtual-net-device point-to-point internet traffic-control
               network core)
  find_library(NS3_${module}_LIBRARY ns3-${module} REQUIRED)
  target_link_libraries(fedsim_ns3 PUBLIC ${NS3_${module}_LIBRARY})
endforeach()

function(fedsim_ns3_program name source)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE fedsim_ns3)
endfunction()

fedsim_ns3_program(fedsim-ns3 ${CMAKE_CURRENT_LIST_DIR}/main.cpp)
install(TARGETS fedsim-ns3)
foreach(source ${FEDSIM_NS3_MODELS})
  cmake_path(GET source STEM name)
  fedsim_ns3_program(${name} ${source})
endforeach()
