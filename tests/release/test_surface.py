"""A program written against a release keeps working: its public surface may only grow."""

import json

import pytest


def breaks(frozen, today):
    lost = [
        f"{owner}: lost '{offer}'"
        for owner, offers in frozen["offers"].items()
        for offer in offers
        if offer not in today["offers"].get(owner, ())
    ]
    return lost + [
        f"{owner}: now requires {name}"
        for owner, required in frozen["requires"].items()
        for name in today["requires"].get(owner, ())
        if name not in required
    ]


def test_todays_surface_contains_the_releases(freeze, release, samples):
    frozen = json.loads((release / "surface.json").read_text("utf-8"))
    found = breaks(frozen, freeze.public_surface(samples))
    assert not found, "\n".join(found)


@pytest.mark.parametrize(
    ("later", "found"),
    [
        (lambda study, count=5, more=1, *, most=2: None, []),
        (lambda study=None, count=5.0: None, []),
        (lambda study, count=6: None, ["lost 'count defaults to 5'"]),
        (lambda study, *, count=5: None, ["lost 'count at position 1'"]),
        (lambda study, more=1, count=5: None, ["lost 'count at position 1'"]),
        (lambda study, /, count=5: None, ["lost 'study by name'"]),
        (lambda study, count=5, *, more: None, ["now requires more"]),
    ],
)
def test_only_a_signature_that_breaks_a_call_is_a_break(freeze, later, found):
    frozen, today = freeze.Surface(), freeze.Surface()
    frozen.add_call("f", lambda study, count=5: None)
    today.add_call("f", later)
    assert breaks(frozen.to_dict(), today.to_dict()) == [f"f: {each}" for each in found]
