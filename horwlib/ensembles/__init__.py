"""Averages over X(n, p): the grid, the observables, the workers and the cache."""

from horwlib.ensembles.grid import p_grid
from horwlib.ensembles.observables import Survival
from horwlib.ensembles.tables import samples, sweep

__all__ = ["Survival", "p_grid", "samples", "sweep"]
