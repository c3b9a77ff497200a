import errno

import pytest

from milkshed import InputError
from milkshed.files import replacing, write_text


@pytest.mark.parametrize(
    ("failure", "raised"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), InputError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_write_that_fails_midway_leaves_the_earlier_file_and_nothing_else(tmp_path, failure, raised):
    write_text(path := tmp_path / "map.html", "earlier")
    with pytest.raises(raised), replacing(path) as scratch:
        scratch.write_text("half")
        raise failure
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("map.html", "earlier")]


def test_a_scratch_folder_has_ordinary_rights(tmp_path):
    """On Windows a file keeps the rights of the folder that it was made in."""
    (tmp_path / "ordinary").mkdir()
    with replacing(tmp_path / "map.html") as scratch:
        scratch.write_text("new")
        assert scratch.parent.stat().st_mode == (tmp_path / "ordinary").stat().st_mode
