# Builds the report's page, with its scripts, styles and D3, into fedsim_results.

find_file(FEDSIM_D3 d3.min.js PATHS /usr/share/nodejs/d3/dist NO_DEFAULT_PATH REQUIRED
          DOC "D3 version 5, from Debian's node-d3")
# The bundle holds D3's modules, each of which is a package with a notice of its own.
file(GLOB d3_notices /usr/share/doc/node-d3*/copyright)
set(FEDSIM_D3_NOTICES "${d3_notices}" CACHE STRING "The files with D3's licence notices")
if(NOT FEDSIM_D3_NOTICES)
  message(FATAL_ERROR "Reports must carry D3's licence; set FEDSIM_D3_NOTICES to its file")
endif()

set(page_folder ${CMAKE_CURRENT_LIST_DIR}/page)
file(GLOB_RECURSE page_files CONFIGURE_DEPENDS ${page_folder}/*)
set(page_source ${PROJECT_BINARY_DIR}/generated/page_template.cpp)
add_custom_command(
  OUTPUT ${page_source}
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${page_folder} -DD3=${FEDSIM_D3}
          "-DNOTICES=${FEDSIM_D3_NOTICES}" -DOUTPUT=${page_source}
          -P ${CMAKE_CURRENT_LIST_DIR}/embed_page.cmake
  DEPENDS ${page_files} ${FEDSIM_D3} ${CMAKE_CURRENT_LIST_DIR}/embed_page.cmake
  COMMENT "Embedding the report's page"
  VERBATIM)
target_sources(fedsim_results PRIVATE ${page_source})
