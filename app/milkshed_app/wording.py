"""Phrases that the command line and the workbench share."""

from __future__ import annotations

import milkshed


def money(study: milkshed.Study, per: str) -> str:
    """A cost's unit, such as rub/day."""
    currency = study.settings.currency
    return f"{currency}/{per}" if currency else f"per {per}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
