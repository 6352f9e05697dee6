"""From a path to text: compression and encoding, both judged by content."""

from __future__ import annotations

import bz2
import codecs
import csv
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from ..errors import InputError

_DECOMPRESSORS: dict[bytes, Callable[[bytes], bytes]] = {
    rb"\x1f\x8b": gzip.decompress,
    rb"BZh[1-9]1AY&SY": bz2.decompress,
    rb"\xfd7zXZ\x00": lzma.decompress,
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


@contextmanager
def naming(path: object) -> Iterator[Path]:
    """Yield `path` as a Path, and put it in front of any refusal."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path is a {type(path).__name__}; give the name of a file")
    file = Path(path).expanduser()
    try:
        yield file
    except (InputError, csv.Error) as error:
        raise InputError(f"{file}: {error}") from None


def _from_zip(data: bytes, member: str | None) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = [n for n in archive.namelist() if not n.endswith("/") and not n.startswith("__MACOSX/")]
        if "[Content_Types].xml" in names or "mimetype" in names:
            raise InputError("this is a spreadsheet or another office file; save the table as CSV")
        wanted = [name for name in names if member in (None, PurePosixPath(name).name)]
        if len(wanted) != 1:
            raise InputError(f"the archive holds {', '.join(names) or 'nothing'}; unpack the file to read")
        return archive.read(wanted[0])


def read_bytes(path: Path, member: str | None = None) -> bytes:
    """Return the decompressed bytes of a file, or of the zip entry named `member`."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be opened ({error.strerror}); check the path") from None
    try:
        if data.startswith(b"PK\x03\x04"):
            data = _from_zip(data, member)
        for magic, decompress in _DECOMPRESSORS.items():
            if re.match(magic, data):
                return decompress(data)
    except InputError:
        raise
    except (
        OSError,
        EOFError,
        ValueError,
        RuntimeError,
        zlib.error,
        lzma.LZMAError,
        zipfile.BadZipFile,
    ) as error:
        raise InputError(f"the compressed data is cut or damaged ({error}); get the file again") from None
    return data


def decode(data: bytes) -> str:
    """Return text with ``\\n`` line ends. Without a byte-order mark it is UTF-8, else Windows-1252."""
    marked = [encoding for mark, encoding in _MARKS.items() if data.startswith(mark)]
    for encoding in marked[:1] or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise InputError("this is not text in a known encoding; save it as UTF-8")
