# SPDX-License-Identifier: GPL-2.0-only
#
# cmake --install and CPack, for the build against a packaged ns-3.

include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/mesh-consensus)
install(TARGETS mesh-consensus EXPORT mesh-consensus-targets)
install(EXPORT mesh-consensus-targets NAMESPACE mesh-consensus:: DESTINATION ${package_dir})
install(FILES ${mesh_consensus_headers} ${PROJECT_BINARY_DIR}/include/ns3/mesh-consensus-module.h
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ns3)
install(FILES LICENSE README.md utils/mesh-consensus.lua DESTINATION ${CMAKE_INSTALL_DATADIR}/mesh-consensus)

file(CONFIGURE OUTPUT mesh-consensus-config.cmake @ONLY CONTENT [[
include(CMakeFindDependencyMacro)
find_dependency(ns3 CONFIG)
include("${CMAKE_CURRENT_LIST_DIR}/mesh-consensus-targets.cmake")
]])
write_basic_package_version_file(mesh-consensus-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/mesh-consensus-config.cmake
              ${PROJECT_BINARY_DIR}/mesh-consensus-config-version.cmake DESTINATION ${package_dir})

# Debian's ns-3 .pc files hold a stray semicolon, so this one names the libraries themselves.
set(ns3_libraries "")
get_target_property(dependencies mesh-consensus INTERFACE_LINK_LIBRARIES)
foreach(dependency ${dependencies})
  get_target_property(file ${dependency} LOCATION)
  get_filename_component(directory ${file} DIRECTORY)
  get_filename_component(file ${file} NAME)
  string(REGEX REPLACE "^lib(.*)\\.so.*" " -l\\1" flag ${file})
  string(APPEND ns3_libraries ${flag})
endforeach()
file(RELATIVE_PATH to_prefix /${CMAKE_INSTALL_LIBDIR}/pkgconfig /)
file(CONFIGURE OUTPUT ns3-mesh-consensus.pc @ONLY CONTENT [[
prefix=${pcfiledir}/@to_prefix@
Name: ns3-mesh-consensus
Description: Dual-radio nodes that elect Masters and cluster heads, for ns-3
Version: @PROJECT_VERSION@
Cflags: -I${prefix}/@CMAKE_INSTALL_INCLUDEDIR@
Libs: -L${prefix}/@CMAKE_INSTALL_LIBDIR@ -lns3-mesh-consensus -L@directory@@ns3_libraries@
]])
install(FILES ${PROJECT_BINARY_DIR}/ns3-mesh-consensus.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The mesh-consensus maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Dual-radio nodes that elect Masters and cluster heads, for ns-3")
set(CPACK_PACKAGE_DESCRIPTION "The library, its headers and the example programs.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "libns3-dev (>= ${NS3_VER}), libns${NS3_VER}, ns3, libboost-dev, libgsl-dev, libxml2-dev, libsqlite3-dev, libpython3-dev")
include(CPack)
