"""The one place where a file's bytes become text, and back."""

from __future__ import annotations

import codecs
import io
import os
import re
import stat
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from treecheck.formats.text import limits
from treecheck.formats.text.atomic import write_atomic
from treecheck.model import InputError, InputWarning
from treecheck.model.errors import brief

FilePath = str | os.PathLike[str]

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = (
    (b"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", "an Office document; save it as CSV or plain text"),
    (b"{\\rtf", "rich text (RTF); save it as plain text"),
    (b"\xfd7zXZ\x00", "compressed with xz; unpack it, or use gzip"),
    (b"BZh91AY&SY", "compressed with bzip2; unpack it, or use gzip"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it, or use gzip"),
)
# The encoding in a declaration such as <?xml version="1.0" encoding="latin-1"?>.
_XML_ENCODING = rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.-]{1,40})["']"""
# PEP 263: a comment on the first line, or on the second if the first holds no code.
_PYTHON_ENCODING = (
    rb"(?:[ \t\f]*(?:#[^\r\n]*)?(?:\r\n?|\n))??[ \t\f]*#[^\r\n]*?coding[:=][ \t]*([-\w.]+)"
)
_CHUNK = 1 << 16
#: For text that is not Unicode: the code page of Windows and spreadsheets in Western locales.
FALLBACK = "cp1252"


@dataclass(frozen=True)
class Loaded:
    """A path with its text, so that a caller who has looked into a file need not read it again."""

    path: str
    text: str

    def __fspath__(self) -> str:
        return self.path

    def __str__(self) -> str:
        return self.path


def source_name(path: FilePath) -> str:
    """The name of a file in messages: its path, or "standard input" for "-"."""
    return "standard input" if path == "-" else os.fspath(path)


def suffix(path: FilePath) -> str:
    """The extension in lower case, ignoring a final ".gz"."""
    return os.path.splitext(os.fspath(path).lower().removesuffix(".gz"))[1]


@contextmanager
def errors_within(place: str) -> Iterator[None]:
    """Prefix any InputError raised inside with `place`, such as a file's name or "line 3"."""
    try:
        yield
    except InputError as error:
        raise error.within(place) from None


class DamageWarning(InputWarning):
    """One tree of a file is faulty, and reading went on. A search reports it as an error."""


def warn(text: str, category: type[InputWarning] = InputWarning) -> None:
    warnings.warn(text, category, stacklevel=3)


def read_text(
    path: FilePath, encoding: str | None = None, *, ascii_data: bool = False, python: bool = False
) -> str:
    """A file's text, with "\\n" for every line end. "-" is standard input; gzip is unpacked.

    A byte-order mark overrules `encoding`. A file that is not Unicode and declares no encoding is
    read as cp1252, with a warning unless `ascii_data` says that only its ASCII carries meaning.
    If `python` is set, a declaration of the encoding as in PEP 263 is followed.
    """
    if isinstance(path, Loaded):
        return path.text
    name = source_name(path)
    with errors_within(name):
        return as_text(_read_bytes(path), name, encoding, ascii_data=ascii_data, python=python)


def as_text(
    data: bytes,
    name: str,
    encoding: str | None,
    *,
    ascii_data: bool = False,
    python: bool = False,
    first_line: int = 1,
) -> str:
    """Decode bytes as `read_text` does. For messages, `first_line` is their line in the file."""
    for signature, what in _NOT_TEXT:
        if data.startswith(signature):
            raise InputError(f"this is {what}")
    if python and (declared := re.match(_PYTHON_ENCODING, data)):
        encoding = _python_codec(declared[1].decode())
    text = _decode(data, encoding, name, ascii_data, first_line)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + first_line
        raise InputError(f"line {line}: a zero byte; this is not a text file")
    return tidy(text, python)


def _python_codec(declared: str) -> str:
    """The codec that a Python file's declaration means.

    Python ignores a suffix after the names of UTF-8 and Latin-1. Emacs adds "-unix", "-dos" or
    "-mac" to any name.
    """
    name = declared.lower().replace("_", "-")
    if common := re.match(r"(?:(utf-8)|latin-1|iso-8859-1|iso-latin-1)(?:-|$)", name):
        return common[1] or "latin-1"
    return re.sub("-(?:unix|dos|mac)$", "", name)


def write_text(path: FilePath, text: str) -> None:
    """Write atomically, compressed if the name ends in ".gz"."""
    if os.fspath(path).lower().endswith(".gz"):
        import gzip

        write_atomic(path, gzip.compress(text.encode(), compresslevel=6, mtime=0))
    else:
        write_atomic(path, text)


def tidy(text: str, python: bool = False) -> str:
    """Normalise line ends; drop byte-order marks, a final Ctrl-Z and an outer Markdown fence."""
    if "\r" in text:
        # A CRLF that was converted twice is one line end, but Python counts two.
        text = text if python else text.replace("\r\r\n", "\n")
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Concatenated files have a byte-order mark where each of them began.
    text = text.lstrip("\ufeff").replace("\n\ufeff", "\n").removesuffix("\x1a")
    if (fence := re.match(r"```\w*(?=\n)", text)) and text.rstrip().endswith("\n```"):
        return text[fence.end() :].rstrip().removesuffix("```")
    return text


def split_lines(text: str) -> Iterator[str]:
    """A lazy `text.split("\\n")`. Not `splitlines`: labels may hold Unicode's other line ends."""
    start = 0
    while (end := text.find("\n", start + _CHUNK)) >= 0:
        yield from text[start:end].split("\n")
        start = end + 1
    yield from text[start:].split("\n")


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """(line number from 1, stripped line) for each line that is not blank."""
    for number, line in enumerate(split_lines(text), 1):
        if stripped := line.strip():
            yield number, stripped


@contextmanager
def opened(path: FilePath) -> Iterator[io.BufferedReader]:
    """Open a file, or standard input for "-", as bytes. Failure to read is an InputError."""
    try:
        if path == "-":
            if sys.stdin is None:
                raise InputError("it is closed")
            given = getattr(sys.stdin, "buffer", None)
            if isinstance(given, io.BufferedReader):
                yield given
            else:
                data = given.read() if given else sys.stdin.read().encode("utf-8", "replace")
                yield io.BufferedReader(io.BytesIO(data))
        else:
            with open(path, "rb") as stream:
                yield stream
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError("no such file") from None
    except IsADirectoryError:
        raise InputError("this is a folder, not a file") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read: {getattr(error, 'strerror', None) or error}") from None


@contextmanager
def unpacked(stream: io.BufferedReader) -> Iterator[io.BufferedIOBase]:
    """The stream itself or, if it is gzipped, a stream of its decompressed bytes."""
    if stream.peek(2)[:2] != b"\x1f\x8b":
        yield stream
        return
    import gzip
    import zlib

    try:
        with gzip.GzipFile(fileobj=stream) as content:
            yield content
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged or cut short ({error})") from None


def _read_bytes(path: FilePath) -> bytes:
    data = io.BytesIO()
    with opened(path) as stream, unpacked(stream) as content:
        if path != "-" and stat.S_ISREG(os.fstat(stream.fileno()).st_mode):
            # Check the size before reading into memory, so that a refusal costs none.
            content.seek(limits.MAX_BYTES)
            require_size(limits.MAX_BYTES + len(content.read(1)))
            content.seek(0)
        while chunk := content.read(_CHUNK):
            data.write(chunk)
            require_size(data.tell())
    return data.getvalue()


def require_size(size: int) -> None:
    if size > limits.MAX_BYTES:
        raise InputError(f"more than {limits.MAX_BYTES:,} bytes of text, the limit for one file")


def _decode(data: bytes, asked: str | None, name: str, ascii_data: bool, first_line: int) -> str:
    """Decode by the first that applies: a byte-order mark, the encoding `asked` for, a pattern of
    zero bytes, an XML declaration, UTF-8, and FALLBACK."""
    marked = next((codec for mark, codec in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    known = marked or asked or _wide_encoding(data) or _declared_encoding(data)
    codec = known or "utf-8"
    try:
        text = data.decode(codec)
    except UnicodeDecodeError as error:
        if ascii_data and codec == "utf-8" and not marked:
            return data.decode(FALLBACK, "replace")
        line = tidy(data[: error.start].decode(codec, "replace")).count("\n") + first_line
        if not known:
            return _decode_non_utf8(data, error, name, line)
        advice = "the file is damaged or mixes encodings"
        if not marked:
            advice = "save the file as UTF-8, or name its encoding (such as --encoding cp1252)"
        byte = f"byte 0x{data[error.start]:02X}"
        raise InputError(f"line {line}: {byte} is not {codec.upper()}; {advice}") from None
    except (LookupError, ValueError):
        raise InputError(f"unknown text encoding {brief(codec)}") from None
    if not marked and codec != "utf-8" and not data.isascii() and _differs_in_utf8(data, text):
        warn(f"{name}: read as {codec}, but it looks like UTF-8; labels may be garbled")
    return text


def _decode_non_utf8(data: bytes, error: UnicodeDecodeError, name: str, line: int) -> str:
    """Decode, with a warning, bytes that declare no encoding and that failed as UTF-8."""
    if error.reason == "unexpected end of data" and not data[: error.start].isascii():
        # Everything before the last character is UTF-8, which a code page would garble.
        warn(f"{name}: line {line}: the last character is cut off")
        return data[: error.start].decode() + "\ufffd"
    cause = f"line {line}: byte 0x{data[error.start]:02X} is not UTF-8"
    if re.search(rb"[\0-\x08\x0e-\x19]", data):
        raise InputError(f"{cause}, and there are control bytes; this is not a text file")
    try:
        text = data.decode(FALLBACK)
    except UnicodeDecodeError:
        raise InputError(f"{cause}, nor is the file {FALLBACK}; name its --encoding") from None
    warn(f"{name}: {cause}; read as {FALLBACK} (--encoding names another code page)")
    return text


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _differs_in_utf8(data: bytes, text: str) -> bool:
    return b"\0" not in data and is_utf8(data) and data.decode() != text


def _wide_encoding(data: bytes) -> str | None:
    """Recognise UTF-16 or UTF-32 that has no byte-order mark, by the offsets of its zero bytes."""
    head = data[:4096]
    if b"\0" not in head:
        return None
    zeros = [head[start::4].count(0) for start in range(4)]
    quarter = len(head) // 4
    if quarter and zeros[3] == quarter and zeros[2] > quarter / 2 > zeros[0]:
        return "utf-32-le"
    if quarter and zeros[0] == quarter and zeros[1] > quarter / 2 > zeros[3]:
        return "utf-32-be"
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if max(even, odd) > max(len(head) / 10, 4 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _declared_encoding(data: bytes) -> str | None:
    """The encoding that an XML declaration names, if any."""
    found = re.match(_XML_ENCODING, data[:300])
    declared = found[1].decode().lower() if found else ""
    # A declaration that is legible as ASCII is not in UTF-16 or UTF-32, whatever it says.
    return declared if declared and not declared.startswith(("utf-16", "utf-32")) else None
