"""A study's land, as the roads need it."""

from functools import partial
from typing import Any

from milkshed.errors import InputError
from milkshed.roads.identity import file_digest
from milkshed.roads.water import Shores
from milkshed.study.study import Study


def shores_of(study: Study) -> Shores:
    path = study.input_path("land")
    if path is not None and path.is_file():
        key = file_digest(path) + study.settings.read.land.model_dump_json()
    else:
        key = getattr(_land(study), "wkb_hex", "")
    return Shores(key, partial(_land, study))


def _land(study: Study) -> Any:
    """Distances can do without land that cannot be read. A map cannot, and says what is wrong with it."""
    try:
        return study.land
    except InputError:
        return None
