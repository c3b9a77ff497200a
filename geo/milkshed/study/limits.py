"""Quick refusals of input that is far larger than any real study."""

from pathlib import Path

from milkshed.errors import InputError
from milkshed.study.settings.inputs import Limits

MB = 1_000_000


def check_limit(limits: Limits, key: str, amount: float, what: str) -> None:
    """Refuse an `amount` past the limit named `key`. `what` opens the message: "farms.csv has 9 rows"."""
    most = getattr(limits, key)
    if amount > most:
        raise InputError(
            f"{what}, past the limit of {most:,.10g}. "
            f"If that is meant, raise {key} under [limits] in study.toml."
        )


def check_file_size(limits: Limits, key: str, path: Path) -> None:
    size = path.stat().st_size / MB
    check_limit(limits, key, size, f"{path.name} is {size:,.4g} MB")
