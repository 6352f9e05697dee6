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
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

from ..errors import InputError

_DECOMPRESSORS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_DAMAGE = OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError
_NOT_TEXT = "this is not text in a known encoding; save it as UTF-8"
_ESCAPED = re.compile("[\udc80-\udcff]")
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


def _only(names: list[str], member: str | None) -> str:
    names = [name for name in names if not name.endswith("/") and not name.startswith("__MACOSX/")]
    if "[Content_Types].xml" in names or "mimetype" in names:
        raise InputError("this is a spreadsheet or another office file; save the table as CSV")
    wanted = [name for name in names if member in (None, PurePosixPath(name).name)]
    if len(wanted) != 1:
        raise InputError(f"the archive holds {', '.join(names) or 'nothing'}; unpack the file to read")
    return wanted[0]


@contextmanager
def _opened(path: Path, member: str | None = None) -> Iterator[Any]:
    """Yield the decompressed bytes of a file, or of the archive's entry named `member`, as a stream."""
    with ExitStack() as stack:
        try:
            stream: Any = stack.enter_context(path.open("rb"))
        except OSError as error:
            raise InputError(f"cannot be opened ({error.strerror}); check the path") from None
        try:
            if stream.peek(4).startswith(b"PK\x03\x04"):
                archive = stack.enter_context(zipfile.ZipFile(stream))
                stream = stack.enter_context(archive.open(_only(archive.namelist(), member)))
            for magic, decompress in _DECOMPRESSORS.items():
                if re.match(magic, stream.peek(10)):
                    stream = stack.enter_context(decompress(stream))
            if re.match(rb"(?s).{257}ustar(\x00|  \x00)", stream.peek(512)):
                tape = stack.enter_context(tarfile.open(fileobj=stream))
                stream = tape.extractfile(_only([entry.name for entry in tape if entry.isfile()], member))
            yield stream
        except _DAMAGE as error:
            raise InputError(f"the compressed data is cut or damaged ({error}); get the file again") from None


def read_bytes(path: Path, member: str | None = None) -> bytes:
    with _opened(path, member) as stream:
        return stream.read()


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
    raise InputError(_NOT_TEXT)


def lines(path: Path) -> Iterator[str]:
    """Yield the lines that `decode` would give, holding only one at a time."""
    with _opened(path) as stream:
        marked = [encoding for mark, encoding in _MARKS.items() if stream.peek(4).startswith(mark)]
        encoding = next(iter(marked), "utf-8")
        # Bytes that are not UTF-8 arrive as surrogates, so that their line alone can be read again.
        text = io.TextIOWrapper(stream, encoding, "surrogateescape" if "8" in encoding else "replace")
        for line in text:
            if "\0" in line and line.strip("\0\n"):
                raise InputError(_NOT_TEXT)
            suspect = not line.isascii() and _ESCAPED.search(line)
            yield line.encode("utf-8", "surrogateescape").decode("cp1252", "replace") if suspect else line
