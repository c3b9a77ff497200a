"""What the tags of a way or node say about who may pass: bans, and limits of weight, height and width."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from milkshed.roads.osm.quantities import length_m, weight_t
from milkshed.roads.restrictions import Restriction

Tags = Mapping[str, str]

_MODES = ("hgv", "goods", "motorcar", "motor_vehicle", "motorvehicle", "vehicle")  # the most specific first
ACCESS_KEYS = (*(key for mode in _MODES for key in (mode, f"access:{mode}")), "access")
# A ban on vans or cars holds for a lorry too, but leave for them does not.
_LIGHTER = {"goods", "access:goods", "motorcar", "access:motorcar"}

# The mildest word of a value decides.
THROUGH = {"yes", "designated", "official", "permissive", "true"}
# Collecting milk is a delivery, to a destination, on farm business.
BUSINESS = {"destination", "delivery", "agricultural", "customers", "local", "loading"}
UNSUITABLE = {"unsuitable", "discouraged"}
PRIVATE = {"private", "permit", "restricted", "residents"}
BANNED = {"no", "none", "false", "closed", "forestry", "military", "emergency", "psv", "bus", "taxi"}


def _forms(key: str) -> tuple[str, ...]:
    return f"{key}:hgv", f"hgv:{key}", f"{key}:goods", key


class Measure(NamedTuple):
    read: Callable[[str], float | None]
    signs: tuple[tuple[str, ...], ...]  # every sign binds, and of each sign's forms the first that is there


_WEIGHT_SIGNS = ("maxweight", "maxweightrating", "maxgcweight", "maxgcweightrating")
MEASURES = {
    Restriction.WEIGHT: Measure(weight_t, tuple(map(_forms, _WEIGHT_SIGNS))),
    Restriction.HEIGHT: Measure(
        length_m, (_forms("maxheight"), ("maxheight:legal",), ("maxheight:physical",))
    ),
    Restriction.WIDTH: Measure(length_m, (_forms("maxwidth"), ("maxwidth:physical",))),
}
LIMIT_KEYS = tuple(key for measure in MEASURES.values() for sign in measure.signs for key in sign)
_SUFFIXES = ("", ":forward", ":backward", ":conditional", ":destination", ":delivery")
KEYS = {key + suffix for key in (*ACCESS_KEYS, *LIMIT_KEYS) for suffix in _SUFFIXES}


class Verdict(NamedTuple):
    restriction: Restriction
    tag: str = ""  # the one that decided, as key=value


def directed(tags: Tags, keys: tuple[str, ...], direction: str) -> list[str]:
    """Those of these keys that are there, each key's form for one direction before its general one."""
    return [name for key in keys for name in (f"{key}:{direction}", key) if name in tags]


def access(tags: Tags, direction: str, *, for_business: Restriction) -> Verdict | None:
    """What the access tags say, if anything. A road for those with business there is `for_business`."""
    meanings = (
        (THROUGH, Restriction.OPEN),
        (BUSINESS, for_business),
        (UNSUITABLE, Restriction.ACCESS_ONLY),
        (PRIVATE, Restriction.PRIVATE),
        (BANNED, Restriction.BAN),
    )
    for key in directed(tags, ACCESS_KEYS, direction):
        words = _words(tags[key])
        restriction = next((restriction for known, restriction in meanings if words & known), None)
        if restriction is None or (key in _LIGHTER and restriction != Restriction.BAN):
            continue
        if restriction > Restriction.ACCESS_ONLY and any(_lets_in(tags, each) for each in (key, "hgv")):
            restriction = Restriction.ACCESS_ONLY
        return Verdict(restriction, f"{key}={tags[key]}")
    return None


def limits(tags: Tags, direction: str, sizes: Mapping[Restriction, float]) -> Iterator[Verdict]:
    """Each limit that a vehicle of these sizes is over."""
    for cause, size in sizes.items():
        for tag, exempt in (*_signs_over(tags, direction, cause, size), *_conditions_over(tags, cause, size)):
            yield Verdict(Restriction.ACCESS_ONLY if exempt else cause, tag)


def _signs_over(tags: Tags, direction: str, cause: Restriction, size: float) -> Iterator[tuple[str, bool]]:
    """Each tag such as `maxweight=7.5` that this size is over, and whether business there is exempt."""
    read, signs = MEASURES[cause]
    for sign in signs:
        key = next(iter(directed(tags, sign, direction)), None)
        if key is None or size <= (read(tags[key]) or size):
            continue
        forms = () if key.endswith(":physical") else sign
        eased = (value for form in forms for value in _for_business(tags, form))
        exempt = any(_words(value) & {"none", "no"} or size <= (read(value) or 0) for value in eased)
        exempt |= _is_for_business(tags[key])  # 7.5 t except for access
        # How that is often mapped. On a bridge, the limit is the bridge's.
        if cause == Restriction.WEIGHT and "bridge" not in tags:
            exempt |= bool(_words(tags.get("hgv", "")) & BUSINESS)
        yield f"{key}={tags[key]}", exempt


def _conditions_over(tags: Tags, cause: Restriction, size: float) -> Iterator[tuple[str, bool]]:
    """The same, for tags such as `hgv:conditional = no @ (weight > 7.5)`."""
    for key in ACCESS_KEYS:
        for value, when in _conditions(tags, key):
            # With a time or another condition beside it, the road is open for part of the day.
            over = re.fullmatch(rf"{cause.name.lower()}(?:rating)?\s*>=?((?:(?! and ).)+)", when)
            if over and size > (MEASURES[cause].read(over[1]) or size) and not _words(value) & THROUGH:
                exempt = bool(_words(value) & BUSINESS) or _lets_in(tags, key)
                yield f"{key}:conditional={tags[f'{key}:conditional']}", exempt


def _words(text: str) -> set[str]:
    return set(re.findall(r"[a-z_]+", text.lower()))


def _conditions(tags: Tags, key: str) -> list[tuple[str, str]]:
    """The values and conditions of a tag such as `maxweight:conditional = none @ (destination)`."""
    text = tags.get(f"{key}:conditional", "").lower()
    found = re.findall(r"([^@;]+)@\s*(\([^)]*\)|[^;]*)", text) if text else []
    return [(value.strip(), when.strip("() ")) for value, when in found]


def _is_for_business(text: str) -> bool:
    return bool(_words(text) & BUSINESS) or text.endswith("access")


def _for_business(tags: Tags, key: str) -> list[str]:
    """The values that a key takes for those who have business there."""
    values = [value for value, when in _conditions(tags, key) if _is_for_business(when)]
    return values + [tags[name] for name in (f"{key}:destination", f"{key}:delivery") if name in tags]


def _lets_in(tags: Tags, key: str) -> bool:
    """Whether the key has an exemption for those who have business there."""
    at_times = any(_words(value) & BUSINESS and ">" not in when for value, when in _conditions(tags, key))
    return at_times or any(
        _words(value) & (THROUGH | BUSINESS) or value == "none" for value in _for_business(tags, key)
    )
