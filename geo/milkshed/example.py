"""The bundled example: the paper's study of Saaremaa and Muhu."""

from pathlib import Path

from milkshed.errors import InputError
from milkshed.files import replacing
from milkshed.study.load import load_study
from milkshed.study.study import Study

_PACKAGE = Path(__file__).resolve().parent
_IN_WHEEL, _IN_CHECKOUT = _PACKAGE / "data" / "saaremaa", _PACKAGE.parents[1] / "data" / "saaremaa"


def copy_example(folder: str | Path, *, today: bool = False) -> Study:
    """Copy the example into `folder` and load it. An earlier copy is kept, with any changes made to it.

    Args:
        folder: Where to put it. It is made if need be.
        today: Give the variant whose farms have a present plant, which goes in a folder "today" within.

    >>> import milkshed
    >>> round(milkshed.solve(copy_example(getfixture("tmp_path"), today=True)).change.saving, 2)
    1578.68
    """
    folder = Path(folder)
    source = _IN_WHEEL if _IN_WHEEL.is_dir() else _IN_CHECKOUT
    _copy_files(source, folder)
    if today:
        _copy_files(source / "today", folder := folder / "today")
    return load_study(folder)


def _copy_files(source: Path, folder: Path) -> None:
    # study.toml goes last, so that a copy that was cut short is finished the next time.
    originals = sorted(filter(Path.is_file, source.iterdir()), key=lambda file: file.name == "study.toml")
    copies = {file: folder / file.name for file in originals}
    if all(copy.exists() for copy in copies.values()):
        return
    for file, copy in copies.items():
        if copy.exists() and (not copy.is_file() or copy.read_bytes() != file.read_bytes()):
            raise InputError(f"{copy}: the example would overwrite this. Choose an empty folder.")
    for file, copy in copies.items():
        with replacing(copy) as scratch:
            scratch.write_bytes(file.read_bytes())
