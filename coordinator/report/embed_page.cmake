# A script for page.cmake. Fills FOLDER/page.html with the files around it, with D3 and with its
# NOTICES, and writes it to OUTPUT as C++.
cmake_minimum_required(VERSION 3.25)

# Joins the files named by the further arguments. None may end the element that it will stand in.
function(read_files variable)
  set(all "")
  foreach(path IN LISTS ARGN)
    file(READ ${path} text)
    string(TOLOWER "${text}" lower)
    if(lower MATCHES "</script|</style|<!--")
      message(FATAL_ERROR "${path} holds '${CMAKE_MATCH_0}', which would break the page")
    endif()
    string(APPEND all "${text}\n")
  endforeach()
  set(${variable} "${all}" PARENT_SCOPE)
endfunction()

file(GLOB_RECURSE style_files ${FOLDER}/*.css)
file(GLOB_RECURSE script_files ${FOLDER}/*.js)
read_files(styles ${style_files})
read_files(scripts ${script_files})
read_files(d3 ${D3})
read_files(notices ${NOTICES})
string(REPLACE "&" "&amp;" notices "${notices}")
string(REPLACE "<" "&lt;" notices "${notices}")

# The data's place divides the page into two literals.
set(data ")fedsim_page\", R\"fedsim_page(")
file(READ ${FOLDER}/page.html page)
string(CONFIGURE "${page}" page @ONLY)
file(WRITE ${OUTPUT} "#include \"coordinator/report/page_template.hpp\"
constinit const fedsim::PageTemplate fedsim::kPageTemplate{R\"fedsim_page(${page})fedsim_page\"};
")
