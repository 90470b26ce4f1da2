"""A file's bytes and text: size limits, zip archives, binary formats and encodings."""

import codecs
import hashlib
import io
import os
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from slugcli.errors import InputError, NotDataError
from slugcli.limits import MAX_BYTES

BINARY_EXPORTS = {
    ".wsl": "CSV from Win-Situ",
    ".hobo": "CSV from HOBOware",
    ".a4d": "CSV from Aqua4Plus",
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class Source:
    """One input file: `text`, or the bytes of a `workbook`."""

    name: str
    checksum: str
    text: str = ""
    workbook: bytes | None = None


def load(path: Path, name: str | None = None) -> Source:
    name = name or str(path)
    try:
        if path.is_dir():
            raise InputError(f"{name} is a folder. Name a file, or run slug batch on the folder.")
        _check_size(path.stat().st_size, name)
        with path.open("rb") as stream:
            data = stream.read(MAX_BYTES + 1) if not path.is_file() else stream.read()
    except FileNotFoundError:
        raise InputError(f"{name}: no such file. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{name} cannot be read ({error.strerror}). Close it elsewhere or check its rights.") from None
    _check_size(len(data), name)
    checksum = hashlib.sha256(data).hexdigest()
    suffix = path.suffix.lower()
    if _is_zip(data) and not _is_workbook(data, name):
        suffix, data = _only_member(data, name)
    if _is_workbook(data, name):
        return Source(name, checksum, workbook=data)
    return Source(name, checksum, decode(data, name, suffix))


def find_named(folder: Path, name: str) -> Path | None:
    """The file of this name in any letter case. The folder is not listed, for it may hold thousands of files."""
    stem, dot, suffix = name.rpartition(".")
    stems, suffixes = (dict.fromkeys((part, part.upper(), part.lower(), part.title())) for part in (stem, suffix))
    return next((path for a in stems for b in suffixes if os.path.isfile(path := folder / (a + dot + b))), None)  # noqa: PTH113


def decode(data: bytes, name: str, suffix: str = "") -> str:
    """Text by its byte-order mark, else UTF-16 if it looks so, else UTF-8, else cp1252. Lines end in a newline."""
    head = data[:4096]
    encoding = next((encoding for mark, encoding in _MARKS if head.startswith(mark)), None)
    even, odd = head[::2].count(0), head[1::2].count(0)
    if encoding is None and max(even, odd) > 0.45 * len(head) and min(even, odd) < 0.02 * len(head):
        encoding = "utf-16-le" if odd > even else "utf-16-be"
    if encoding:
        text = data.decode(encoding, errors="replace")
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            text = data.decode("cp1252", errors="replace")
    text = text.rstrip("\0\x1a").lstrip("\ufeff")
    controls = sum(character < " " and character not in "\t\n\r\f\x1a" for character in text[:4096])
    if head.startswith(b"\xff\xff\xff"):
        raise InputError(f"{name} is a binary Diver file. Export it from Diver-Office as .mon or CSV.")
    if controls > 0.01 * len(text[:4096]) or head.startswith((b"%PDF", b'"TOB')):
        export = "TOA5 from CardConvert" if head.startswith(b'"TOB') else BINARY_EXPORTS.get(suffix)
        raise NotDataError(f"{name} is a binary file. Export it as {export or 'CSV from the software that wrote it'}.")
    if not text or text.isspace():
        raise NotDataError(f"{name} is empty. Export it again.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def _check_size(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{name} holds {size / 2**30:.2f} GiB; the limit is {MAX_BYTES / 2**30:g} GiB. Export a shorter period."
        )


def _is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def _open_zip(data: bytes, name: str) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise InputError(f"{name} is a damaged zip or workbook ({error}). Copy or export it again.") from None
    _check_size(sum(member.file_size for member in archive.infolist()), f"{name}, unzipped,")
    return archive


def _is_workbook(data: bytes, name: str) -> bool:
    if not _is_zip(data):
        return data.startswith(b"\xd0\xcf\x11\xe0")
    return not {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}.isdisjoint(_open_zip(data, name).namelist())


def _only_member(data: bytes, name: str) -> tuple[str, bytes]:
    archive = _open_zip(data, name)
    members = [
        member
        for member in archive.infolist()
        if member.filename
        and not member.is_dir()
        and not any(part.startswith((".", "__MACOSX")) for part in PurePosixPath(member.filename).parts)
    ]
    if len(members) != 1:
        raise NotDataError(f"{name} is a zip of {len(members)} files, not of one logger file. Unzip it first.")
    try:
        with archive.open(members[0]) as stream:
            content = stream.read(members[0].file_size + 1)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError) as error:
        raise InputError(f"{name} cannot be unzipped ({error}). Unzip it first.") from None
    return PurePosixPath(members[0].filename).suffix.lower(), content
