# SPDX-License-Identifier: GPL-2.0-only

find_package(GTest QUIET)
if(NOT GTest_FOUND)
  message(STATUS "mesh-consensus: GoogleTest was not found, so its unit tests are left out")
  return()
endif()

set(mesh_consensus_gtests
)
