# SPDX-License-Identifier: GPL-2.0-only
#
# What both builds check before they compile anything.

get_filename_component(folder "${CMAKE_CURRENT_SOURCE_DIR}" NAME)
if(NOT PROJECT_NAME STREQUAL mesh-consensus AND NOT folder STREQUAL mesh-consensus)
  message(FATAL_ERROR "The module's folder is called '${folder}'. ns-3 takes a module's name from its "
                      "folder, so rename it to contrib/mesh-consensus.")
endif()

if(NS3_VER MATCHES "^3\\.[0-9]" AND NS3_VER VERSION_LESS 3.35)
  message(FATAL_ERROR "mesh-consensus needs ns-3.35 or later, and this is ns-${NS3_VER}.")
endif()

# ./ns3 configure warns of a variable that is read but not set.
set(mesh_consensus_boost_hints "")
foreach(hint Boost_INCLUDE_DIRS BOOST_ROOT)
  if(DEFINED ${hint})
    list(APPEND mesh_consensus_boost_hints ${${hint}})
  endif()
endforeach()
find_path(MESH_CONSENSUS_BOOST_DIR boost/math/distributions/normal.hpp
          HINTS ${mesh_consensus_boost_hints} ENV BOOST_ROOT PATH_SUFFIXES include)
if(NOT MESH_CONSENSUS_BOOST_DIR)
  message(FATAL_ERROR "mesh-consensus needs Boost's headers. Install them (Debian: libboost-dev), "
                      "or set BOOST_ROOT to where they are.")
endif()
include_directories(SYSTEM ${MESH_CONSENSUS_BOOST_DIR})
