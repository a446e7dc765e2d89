import pytest
from hypothesis import settings

from tests.books import built, quick, refusal, small_book  # noqa: F401

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Give one worker all the tests that read a built book, so that each is built once."""
    for item in items:
        if {"built", "quick"} & set(getattr(item, "fixturenames", ())):
            item.add_marker(pytest.mark.xdist_group("books"))
