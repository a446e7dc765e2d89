import re
from collections import Counter

from horwbook.notebook.claims import EMPIRICAL, EXACT, NO, QUALIFIED, YES
from tests.books import ROOT


def test_the_claims_that_fall_short(standard):
    claims = standard("claims", "verdicts").set_index("id")
    ids = claims.groupby("verdict").groups
    assert set(ids) == {YES, QUALIFIED, NO}
    assert set(ids[NO]) == {"ipr-spread", "fragments-cause"}
    by_a_large_q = {"slem-size", "ipr-size", "mfpt-size", "collapse", "ipr-slow", "coexistence"}
    others = {"ipr-mixture", "same-regime", "shape", "coherent", "thesis"}
    assert set(ids[QUALIFIED]) == by_a_large_q | others
    assert set(claims.verdict[claims.kind == EXACT]) == {YES}


def test_the_readme_has_the_counts(standard):
    claims = standard("claims", "verdicts")
    counts = Counter(claims.verdict[claims.kind == EMPIRICAL])
    paragraph = (ROOT / "README.md").read_text().partition("The paper's main result holds")[2]
    numbers = [int(number) for number in re.findall(r"\*\*(\d+)\*\*", paragraph)]
    exact = sum(claims.kind == EXACT)
    assert numbers == [counts.total(), counts[YES], counts[QUALIFIED], counts[NO], exact]
