"""Compiling the inner loops with numba, once for each installation."""

import pickle
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {
    "fastmath": {"reassoc", "nsz", "contract"},  # sums may be reordered, but infinities keep their meaning
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "_nrt": False,  # no loop allocates; without reference counts they compile and run faster
}
_SOURCES = zlib.crc32(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))


class _CheckedFiles(IndexDataCacheFile):
    """A damaged file counts as a missing one, and so is written anew."""

    def _dump(self, contents: Any) -> bytes:
        pickled: bytes = super()._dump(contents)
        return pickled + _checksum(pickled)

    def _load_data(self, name: str) -> Any:
        stored = Path(self._data_path(name)).read_bytes()
        # Damaged machine code would not raise an error, but crash or miscount.
        return pickle.loads(stored) if len(stored) > 4 and stored[-4:] == _checksum(stored[:-4]) else None

    def _load_index(self) -> Any:
        try:
            return super()._load_index()
        except Exception:  # unpickling fails in many ways
            return {}


def _checksum(stored: bytes) -> bytes:
    return zlib.crc32(stored).to_bytes(4, "big")


class _QuickCache(FunctionCache):
    """Loads machine code without first readying the compiler, which takes longer than most proofs."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return self._load_overload(sig, target_context)
        except (AttributeError, TypeError, OSError):  # numba's own way copes, also if its insides change
            return super().load_overload(sig, target_context)

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # a full disk costs only the time to compile again
            super().save_overload(sig, data)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk.

    It must return only numbers: numba turns a Ctrl-C into a SystemError while it builds an array to return.
    """
    # numba notices a change only in the function's own file, so the cache is named after all of them.
    function.__qualname__ += f"_{_SOURCES:08x}"
    try:
        compiled = numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
        compiled._cache = _QuickCache(function)
    except RuntimeError:  # neither the package's folder nor the user's cache folder can be written
        compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """Compile a function as part of the kernels that call it."""
    return register_jitable(**_OPTIONS)(function)


@contextmanager
def compile_clock() -> Iterator[Callable[[], float]]:
    """Yield a function that gives the seconds spent compiling so far."""
    with event.install_listener("numba:compile", event.TimingListener()) as timer:
        yield lambda: timer.duration if timer.done else 0.0
