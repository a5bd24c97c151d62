import gzip
import io
import sys

import pytest

from treecheck.formats.text import limits
from treecheck.formats.text.files import read_text, split_lines, write_text
from treecheck.model import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error")

TEXT = "(é,\n中);\n"
UNICODE = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")


def packed(data):
    """gzip would stamp the time on it, and so on the name of a test that it is a parameter of."""
    return gzip.compress(data, mtime=0)


@pytest.mark.parametrize("pack", [bytes, packed])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", UNICODE)
def test_unicode_needs_no_option(saved, encoding, mark, pack):
    assert read_text(saved(pack((mark + TEXT).encode(encoding)))) == TEXT


@pytest.mark.parametrize(
    "text", ["a\r\nb\r\n", "a\rb\r", "a\r\r\nb\n", "a\nb\n\x1a", "\ufeffa\n\ufeffb\n"]
)
def test_what_editors_add_is_dropped(saved, text):
    assert read_text(saved(text)) == "a\nb\n"


def test_a_fence_is_dropped_and_lines_keep_their_numbers(saved):
    assert read_text(saved("```csv\na,b\n```\n")) == "\na,b\n"


def test_a_code_page_is_guessed_aloud(saved, refusal):
    data = "a\né".encode("cp1252")
    with pytest.warns(InputWarning, match="line 2: .* not UTF-8; read as cp1252 .*--encoding"):
        assert read_text(saved(data)) == "a\né"
    assert "0xE9 is not UTF-8" in refusal(data, read=lambda path: read_text(path, "utf-8"))
    assert read_text(saved(data), "cp1252") == "a\né"
    assert read_text(saved(data), "cp1251") == "a\nй"


def test_a_mark_overrules_the_option_and_a_doubt_is_reported(saved):
    assert read_text(saved("\ufeffé"), "cp1252") == "é"
    with pytest.warns(InputWarning, match="looks like UTF-8"):
        read_text(saved("é"), "cp1252")


def test_xml_declares_its_encoding(saved):
    text = '<?xml version="1.0" encoding="ISO-8859-1"?>é'
    assert read_text(saved(text.encode("latin-1"))) == text


@pytest.mark.parametrize("encoding", ["klingon", "hex", "a\0b"])
def test_unknown_encodings(saved, encoding):
    with pytest.raises(InputError, match="unknown text encoding"):
        read_text(saved("ab"), encoding)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (packed(b"(a,b);")[:-6], "damaged or cut short"),
        (b"\x89PNG\r\n\x1a\n\x01\x02", "not a text file"),
        (b"(a\x81,b);", "--encoding"),
        (b'<?xml version="1.0" encoding="UTF-8"?><a>\xe9</a>', "not UTF-8"),
        (b"PK\x03\x04....", "spreadsheet"),
        (b"first line\nsecond\0", "line 2: a zero byte"),
        ("\ufeffab".encode("utf-16-le")[:-1], "damaged or mixes encodings"),
    ],
)
def test_what_is_not_text(refusal, data, cause):
    assert cause in refusal(data, read=read_text)


def test_missing_files_and_folders(tmp_path):
    with pytest.raises(InputError, match="absent: no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="folder"):
        read_text(tmp_path)


@pytest.mark.parametrize("pack", [bytes, packed])
def test_the_size_limit_counts_unpacked_bytes(monkeypatch, saved, refusal, pack):
    monkeypatch.setattr(limits, "MAX_BYTES", 1000)
    assert len(read_text(saved(pack(b"a" * 1000)))) == 1000
    assert "more than 1,000 bytes" in refusal(pack(b"a" * 1001), read=read_text)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(pack(b"a" * 1001))))
    with pytest.raises(InputError, match="standard input: more than 1,000 bytes"):
        read_text("-")


def test_lines_are_the_same_across_chunks():
    text = "one\u2028\n\ntwo\n" * 30_000
    assert list(split_lines(text)) == text.split("\n")


def test_a_gz_name_is_written_compressed(tmp_path):
    write_text(tmp_path / "t.gz", TEXT)
    assert gzip.decompress((tmp_path / "t.gz").read_bytes()).decode() == TEXT
