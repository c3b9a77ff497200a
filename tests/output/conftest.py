import pytest

from support.pages import AWKWARD


@pytest.fixture
def awkward(example):
    """The example, with names that a page might run."""
    farms = example.farms.assign(name=(AWKWARD * 7)[:61], **{"<u>{{ own }}": "${own}"})
    settings = {
        "name": "".join(AWKWARD),
        "currency": "<s>{{1}}$",
        "note": "{# <img src=x onerror=window.ran=1>",
    }
    return example.with_farms(farms).with_sites(example.sites.assign(name=AWKWARD)).with_settings(settings)
