"""The outcome of simulated first passages."""

from dataclasses import dataclass

import numpy as np

from horwlib.solvers.jit import Floats, Integers


@dataclass(frozen=True, eq=False)
class Passages:
    """When simulated walkers reached their target, and how many never did.

    Attributes
    ----------
    times
        The arrival times of the walkers that arrived.
    cut_off
        The number still walking after `max_steps` steps.
    max_steps
        The step limit.
    """

    times: Integers
    cut_off: int
    max_steps: int

    @property
    def walkers(self) -> int:
        """The number of walkers, arrived or not."""
        return len(self.times) + self.cut_off

    def survival(self) -> Floats:
        """Return the fraction of all walkers still under way at times 0, ..., `max_steps`."""
        arrived = np.cumsum(np.bincount(self.times, minlength=self.max_steps + 1))
        return (self.walkers - arrived) / self.walkers

    def mean(self) -> float:
        """Return the mean arrival time; raise ValueError if any walker was cut off."""
        if self.cut_off:
            raise ValueError(
                f"{self.cut_off:,} of {self.walkers:,} walkers were cut off, so the mean of the "
                f"others is too low. Raise max_steps above {self.max_steps:,}."
            )
        return float(self.times.mean())

    def __add__(self, other: "Passages") -> "Passages":
        """Pool two groups of walkers that had the same step limit."""
        if other.max_steps != self.max_steps:
            limits = f"{self.max_steps:,} and {other.max_steps:,}"
            raise ValueError(f"Walkers with different step limits cannot be pooled: {limits}")
        times = np.concatenate([self.times, other.times])
        return Passages(times, self.cut_off + other.cut_off, self.max_steps)
