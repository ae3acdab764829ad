# SPDX-License-Identifier: GPL-2.0-only

foreach(example campaign line minimal path-loss setup)
  build_lib_example(
    NAME mesh-consensus-${example}
    SOURCE_FILES mesh-consensus-${example}.cc
    LIBRARIES_TO_LINK ${libmesh-consensus}
  )
endforeach()
