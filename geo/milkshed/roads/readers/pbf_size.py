"""The unpacked size of a PBF file, from its block headers alone. osmium does not tell it."""

import io
from pathlib import Path
from typing import BinaryIO

BLOCK_SIZE_FIELD = 3  # BlobHeader.datasize
RAW_SIZE_FIELD = 2  # Blob.raw_size


def unpacked_bytes(path: Path) -> int:
    """Raises EOFError if the file ends inside a block."""
    total, file_size = 0, path.stat().st_size
    with path.open("rb") as file:
        while prefix := file.read(4):
            block_size = _number(file, int.from_bytes(prefix), BLOCK_SIZE_FIELD)
            if len(prefix) < 4 or file.tell() + block_size > file_size:
                raise EOFError("it ends partway through a block")
            total += _number(file, block_size, RAW_SIZE_FIELD) or block_size
    return total


def _number(file: BinaryIO, size: int, field: int) -> int:
    """Pass over a protobuf message of this size, and return one of its numbers (0 if it is absent)."""
    end, number = file.tell() + size, 0
    while file.tell() < end:
        key, value = _varint(file), _varint(file)
        if key & 7 == 2:
            file.seek(min(value, size), io.SEEK_CUR)
        elif key == field << 3:
            number = value
        elif key & 7 or not key:
            raise ValueError("a block's header is damaged")
    file.seek(end)
    return number


def _varint(file: BinaryIO) -> int:
    value = 0
    for shift in range(0, 64, 7):
        byte = file.read(1)
        if not byte:
            raise EOFError("it ends partway through a block")
        value |= (byte[0] & 0x7F) << shift
        if byte[0] < 0x80:
            break
    return value
