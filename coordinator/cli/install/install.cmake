# What `cmake --install` puts in place, and the Debian package that CPack makes of it.

set(share ${PROJECT_BINARY_DIR}/share)
# The package holds this component alone, so that optional programs add nothing to its dependencies.
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME fedsim)
set(CPACK_INSTALL_CMAKE_PROJECTS "${PROJECT_BINARY_DIR};fedsim;fedsim;/")

# The schema of this build knows every congestion control that was compiled into it.
set(schema_source ${PROJECT_SOURCE_DIR}/scenarios/scenario.schema.json)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${schema_source})
file(READ ${schema_source} schema)
list(JOIN congestion_controls "\", \"" names)
string(REGEX REPLACE "(\"congestion\": {[^}]*\"enum\": \\[)[^]]*" "\\1\"${names}\"" schema "${schema}")
file(WRITE ${PROJECT_BINARY_DIR}/scenario.schema.json "${schema}")

# The binary holds copies of D3 and of three header-only libraries, so their notices go with it.
file(GLOB header_notices /usr/share/doc/cppzmq-dev/copyright /usr/share/doc/libcereal-dev/copyright
     /usr/share/doc/nlohmann-json3-dev/copyright)
file(WRITE ${share}/copyright
     "fedsim states no licence of its own. Its binary holds copies of other works, under the notices\n"
     "below. Every report that it writes holds D3, with D3's notices.\n")
foreach(notice IN LISTS FEDSIM_D3_NOTICES header_notices)
  file(READ ${notice} text)
  file(APPEND ${share}/copyright "\n========\n\n${text}")
endforeach()

# The binary prints these from its table of commands.
add_custom_command(
  TARGET fedsim POST_BUILD
  COMMAND fedsim man-page > ${share}/fedsim.1
  COMMAND gzip --best --no-name --force ${share}/fedsim.1
  COMMAND fedsim completion bash > ${share}/fedsim.bash
  COMMAND fedsim completion zsh > ${share}/_fedsim
  VERBATIM)

# Debian's zsh looks for the completions of packages elsewhere than for those in /usr/local.
install(CODE "
  set(zsh_folder site-functions)
  if(CMAKE_INSTALL_PREFIX MATCHES \"(^|/)usr/?$\")
    set(zsh_folder vendor-completions)
  endif()
  file(INSTALL \"${share}/_fedsim\" DESTINATION \"\${CMAKE_INSTALL_PREFIX}/share/zsh/\${zsh_folder}\")")
install(FILES ${share}/fedsim.bash DESTINATION share/bash-completion/completions RENAME fedsim)
install(FILES ${share}/fedsim.1.gz DESTINATION share/man/man1)
install(TARGETS fedsim)
install(FILES ${PROJECT_BINARY_DIR}/scenario.schema.json DESTINATION share/fedsim)
install(DIRECTORY scenarios/examples DESTINATION share/fedsim)

# The manual keeps the layout of the source tree, so that its links work.
file(MAKE_DIRECTORY ${share}/scenarios)
foreach(name examples scenario.schema.json)
  file(CREATE_LINK ../../../fedsim/${name} ${share}/scenarios/${name} SYMBOLIC)
endforeach()
install(FILES README.md ${share}/copyright DESTINATION share/doc/fedsim)
install(DIRECTORY docs ${share}/scenarios DESTINATION share/doc/fedsim)
install(FILES tests/frr/README.md DESTINATION share/doc/fedsim/tests/frr)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME Unspecified)

set(CPACK_PACKAGE_CONTACT "The fedsim project" CACHE STRING "The Debian package's maintainer")
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ
    GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "packet-level simulator for large networks")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "fedsim splits a network into domains and runs one process for each, on one
machine or on many, exactly or to a chosen precision. It models queues, UDP,
TCP, link-state routing, BGP and mobile radios.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS openssh-client)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS slurm-client)
include(CPack)
