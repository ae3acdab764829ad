# SPDX-License-Identifier: GPL-2.0-only
#
# A user's own project. It takes the module from -DMESH_CONSENSUS_URL if that is given, and else
# from an installation.

cmake_minimum_required(VERSION 3.18)
project(my-study CXX)

if(MESH_CONSENSUS_URL)
  # [fetch]
  include(FetchContent)
  FetchContent_Declare(mesh-consensus GIT_REPOSITORY ${MESH_CONSENSUS_URL} GIT_TAG HEAD)
  FetchContent_MakeAvailable(mesh-consensus)
  # [end]
else()
  find_package(mesh-consensus REQUIRED)
endif()

add_executable(my-study my-study.cc)
target_link_libraries(my-study mesh-consensus::mesh-consensus)
