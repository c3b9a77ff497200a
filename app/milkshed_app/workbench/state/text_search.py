"""Text as it is searched for."""

import unicodedata

_LOOKALIKES = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe"})


def folded_text(text: str) -> str:
    """Without case or accents, so that Poide finds Pöide. data_table.js folds in the same way."""
    letters = unicodedata.normalize("NFKD", text.strip().casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).translate(_LOOKALIKES)
