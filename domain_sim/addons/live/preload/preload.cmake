# The library that live programs load. The binary holds a copy, so hosts need no other file.

file(GLOB preload_sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.cpp)
add_library(fedsim_preload MODULE ${preload_sources})
set_target_properties(fedsim_preload PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(fedsim_preload PRIVATE ${PROJECT_SOURCE_DIR})
# Its hosts have neither a C++ runtime nor a sanitizer's.
target_compile_options(fedsim_preload PRIVATE -fno-exceptions -fno-threadsafe-statics
                       -fvisibility=hidden -fno-sanitize=all -U_FORTIFY_SOURCE)
target_link_options(fedsim_preload PRIVATE -fno-sanitize=all -Wl,--as-needed -Wl,--no-undefined)

set(preload_image ${PROJECT_SOURCE_DIR}/domain_sim/addons/live/programs/preload_image.cpp)
set(preload_file ${PROJECT_BINARY_DIR}/libfedsim_preload.so)
set_source_files_properties(${preload_image} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            OBJECT_DEPENDS ${preload_file}
                            COMPILE_DEFINITIONS FEDSIM_PRELOAD_FILE="${preload_file}")
target_sources(fedsim_addons PRIVATE ${CMAKE_CURRENT_LIST_DIR}/socket_pair.cpp)
