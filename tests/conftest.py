import numpy as np
import pytest
from hypothesis import settings

from tests.books import built, refusal, small_book, standard  # noqa: F401

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_print_options():
    """A chapter's cell may change how NumPy prints, which would then spoil the doctests."""
    with np.printoptions():
        yield


# A test that uses one of these builds a book, or starts a kernel, a browser or a cluster.
SLOW_FIXTURES = {"built", "standard", "term", "small_book", "kernel", "browser", "dask"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Give one worker all the tests that read a built book, so that each is built once."""
    for item in items:
        fixtures = set(getattr(item, "fixturenames", ()))
        if "built" in fixtures:
            item.add_marker(pytest.mark.xdist_group("books"))
        if "standard" in fixtures:
            item.add_marker(pytest.mark.xdist_group("standard"))
        if fixtures & SLOW_FIXTURES:
            item.add_marker(pytest.mark.slow)
