from hypothesis import settings

from tests.books import built, quick, refusal, small_book  # noqa: F401

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")
