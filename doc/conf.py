# SPDX-License-Identifier: GPL-2.0-only
"""Sphinx settings for building the manual on its own."""

project = "mesh-consensus"
master_doc = "mesh-consensus"
highlight_language = "none"
html_show_copyright = False
html_theme_options = {"page_width": "1150px", "body_max_width": "none"}
