"""Higher-order random walks on the edges of simplicial complexes.

The model is that of *Incidence-based random walks on simplicial complexes*, by
C. T. Martínez-Martínez and Francisco J. Sevilla.
"""

from horwlib import operators, theory
from horwlib.analysis import analyze
from horwlib.complexes import SimplicialComplex
from horwlib.ensembles import Survival, p_grid, samples, sweep
from horwlib.formats import FormatError, FormatNotice, read_complex, to_complex, write_hif
from horwlib.passages import Passages
from horwlib.sampling import ensemble, random_complex
from horwlib.walk import EdgeWalk

__version__ = "0.1.0"
__all__ = [
    "EdgeWalk",
    "FormatError",
    "FormatNotice",
    "Passages",
    "SimplicialComplex",
    "Survival",
    "analyze",
    "ensemble",
    "operators",
    "p_grid",
    "random_complex",
    "read_complex",
    "samples",
    "sweep",
    "theory",
    "to_complex",
    "write_hif",
]
