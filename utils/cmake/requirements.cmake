# SPDX-License-Identifier: GPL-2.0-only
#
# What both builds check before they compile anything.

find_path(MESH_CONSENSUS_BOOST_DIR boost/math/distributions/normal.hpp
          HINTS ${Boost_INCLUDE_DIRS} ${BOOST_ROOT} ENV BOOST_ROOT PATH_SUFFIXES include)
if(NOT MESH_CONSENSUS_BOOST_DIR)
  message(FATAL_ERROR "mesh-consensus needs Boost's headers. Install them (Debian: libboost-dev), "
                      "or set BOOST_ROOT to where they are.")
endif()
include_directories(SYSTEM ${MESH_CONSENSUS_BOOST_DIR})
