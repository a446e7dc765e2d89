"""Predictions: exact ones for finite n, and limits as n grows at a fixed d = (n - 2) p."""

from horwlib.theory.cavity import limit_ipr_mfpt, limit_slem
from horwlib.theory.finite import (
    complete_entries,
    complete_mfpt,
    complete_spectrum,
    inactive_fraction,
    mean_triangle_degree,
    missing_triangle_cost,
    triangle_degree_std,
)
from horwlib.theory.traps import clusters_per_edge, giant_fraction, two_level_ipr, two_level_peak

__all__ = [
    "clusters_per_edge",
    "complete_entries",
    "complete_mfpt",
    "complete_spectrum",
    "giant_fraction",
    "inactive_fraction",
    "limit_ipr_mfpt",
    "limit_slem",
    "mean_triangle_degree",
    "missing_triangle_cost",
    "triangle_degree_std",
    "two_level_ipr",
    "two_level_peak",
]
