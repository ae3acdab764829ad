# SPDX-License-Identifier: GPL-2.0-only
"""Figures from the CSV files that the mesh-consensus programs write."""
