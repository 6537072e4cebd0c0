"""The files inside whatever was sent: folders, zip and tar archives, gzip, bzip2 and xz, standard input.

Nothing is extracted, so a member's path is only ever a label.
"""

import io
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, cast

from msgspec import Struct

from unioncat.loader.model.source import Fault, NamedFile, Notice, UnreadableFile
from unioncat.loader.readers.streams import OverLimit, chunks_of, peek, stream_of

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

HEAD = 1 << 16
DEEPEST = 5
LARGEST_RATIO = 500
FREE_EXPANSION = 32 << 20
_COMPRESSIONS = re.compile(rb"(?P<gzip>\x1f\x8b)|(?P<bz2>BZh[1-9])|(?P<lzma>\xfd7zXZ\x00)")
_LITTER = re.compile(r"(?:^|[/\\])(?:__MACOSX|\.[^/\\.][^/\\]*)(?:[/\\]|$)")


class Member(Struct, frozen=True):
    """A file that is no container. Its stream is good until the next one is asked for."""

    name: str
    head: bytes
    stream: BinaryIO
    enclosed: bool  # found in a folder or an archive, rather than named by the user
    workbook: bool = False


Found = Member | Notice | Fault


def cut_short(name: str, number: int = 1) -> Fault:
    return Fault("the compressed file or archive is cut short", name, number, "its end", cut_short=True)


def members(path: str | Path | NamedFile, on_bytes: Callable[[int], None] | None) -> Iterator[Found]:
    if isinstance(path, NamedFile):
        yield from _file(path, on_bytes, enclosed=False)
    elif str(path) == "-":
        yield from _Unpacker(sys.stdin.buffer, on_bytes).members("standard input", enclosed=False)
    elif Path(path).is_dir():
        yield from _folder(Path(path), on_bytes)
    else:
        yield from _file(Path(path), on_bytes, enclosed=False)


def _label(name: str | Path | NamedFile) -> str:
    """A name that can be printed and stored, whatever bytes it was made of."""
    return re.sub("[\x00-\x1f\x7f\ud800-\udfff]", "\ufffd", str(name))


def _file(path: Path | NamedFile, on_bytes: Callable[[int], None] | None, enclosed: bool) -> Iterator[Found]:
    try:
        file = Path(path).open("rb")  # noqa: SIM115
    except OSError as error:
        raise UnreadableFile(f"{_label(path)}: {error.strerror}") from error
    with file:
        yield from _Unpacker(file, on_bytes).members(_label(path), enclosed)


def _folder(folder: Path, on_bytes: Callable[[int], None] | None) -> Iterator[Found]:
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise UnreadableFile(f"{_label(folder)}: {error.strerror}") from error
    for path in paths:
        if _LITTER.search(path.name):
            yield Notice("passed over: it is hidden", _label(path))
        elif path.is_dir() and not path.is_symlink():
            yield from _folder(path, on_bytes)
        elif path.is_file():
            yield from _file(path, on_bytes, enclosed=True)
        else:
            yield Notice("passed over: it is not an ordinary file", _label(path), "" if path.exists() else "lost")


class _Metered(io.RawIOBase):
    """An input that counts the bytes read from it."""

    def __init__(self, file: BinaryIO, on_bytes: Callable[[int], None] | None) -> None:
        self.count = 0
        self._file, self._on_bytes = file, on_bytes
        self._size = sys.maxsize
        if file.seekable():
            start = file.tell()
            self._size = file.seek(0, os.SEEK_END) - start or sys.maxsize
            file.seek(start)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._file.seekable()

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        return self._file.seek(offset, whence)

    def readinto(self, buffer: "WriteableBuffer") -> int:
        target = memoryview(buffer)
        data = self._file.read(len(target))
        target[: len(data)] = data
        # Parts of a zip are read twice, and a zip bomb's are read over and over.
        fresh = min(len(data), self._size - self.count)
        self.count += fresh
        if self._on_bytes and fresh:
            self._on_bytes(fresh)
        return len(data)


class _Unpacker:
    """Opens one input layer by layer, and holds all that comes out of it to one limit."""

    def __init__(self, file: BinaryIO, on_bytes: Callable[[int], None] | None) -> None:
        self._input = _Metered(file, on_bytes)
        self._expanded = 0

    def members(self, name: str, enclosed: bool) -> Iterator[Found]:
        return self._unpack(self._guarded(cast(BinaryIO, self._input), name), name, enclosed, 0)

    def _unpack(self, stream: BinaryIO, name: str, enclosed: bool, depth: int) -> Iterator[Found]:
        if depth > DEEPEST:
            raise OverLimit(f"{name}: archives and compression are nested over {DEEPEST} deep")
        try:
            head, stream = peek(stream, HEAD)
            if match := _COMPRESSIONS.match(head):
                inner = self._guarded(_decompressed(stream, str(match.lastgroup)), name)
                yield from self._unpack(inner, name, enclosed, depth + 1)
            elif head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
                yield from self._zip(stream, name, enclosed, depth)
            elif head[257:262] == b"ustar":
                yield from self._tar(stream, name, depth)
            else:
                yield Member(name, head, stream, enclosed)
        except EOFError:
            yield cut_short(name)

    def _guarded(self, stream: BinaryIO, name: str) -> BinaryIO:
        def chunks() -> Iterator[bytes]:
            try:
                for chunk in chunks_of(stream):
                    self._expanded += len(chunk)
                    if self._expanded > FREE_EXPANSION + LARGEST_RATIO * self._input.count:
                        raise OverLimit(f"{name}: it expands to over {LARGEST_RATIO} times its size; unpack it first")
                    yield chunk
            except _damage() as error:
                if "unexpected end" in str(error):
                    raise EOFError from error
                # What came before a failed checksum is not to be trusted either.
                raise UnreadableFile(f"{name}: it is damaged and cannot be read ({error})") from error

        return stream_of(chunks())

    def _entry(self, stream: BinaryIO, archive: str, path: str, depth: int) -> Iterator[Found]:
        name = f"{archive}:{_label(path)}"
        if _LITTER.search(path):
            yield Notice("passed over: it is hidden", name)
        else:
            yield from self._unpack(self._guarded(stream, name), name, True, depth + 1)

    def _zip(self, stream: BinaryIO, name: str, enclosed: bool, depth: int) -> Iterator[Found]:
        import tempfile
        import zipfile

        with ExitStack() as stack:
            file: BinaryIO
            if depth == 0 and self._input.seekable():
                file = stack.enter_context(io.BufferedReader(self._input))
            else:
                file = stack.enter_context(tempfile.TemporaryFile())
                file.writelines(chunks_of(stream))
            try:
                archive = stack.enter_context(zipfile.ZipFile(file))
            except _damage() as error:
                raise EOFError from error  # the list of members is the last thing in a zip
            if not {"[Content_Types].xml", "mimetype"}.isdisjoint(archive.namelist()):
                file.seek(0)
                yield Member(name, b"PK\x03\x04", file, enclosed, workbook=True)
                return
            for entry in sorted(archive.infolist(), key=lambda entry: entry.filename):
                if entry.filename.endswith("/"):
                    continue
                try:
                    member = cast(BinaryIO, archive.open(entry))
                except _damage() as error:
                    cause = "it needs a password" if entry.flag_bits & 1 else f"it cannot be unpacked ({error})"
                    raise UnreadableFile(f"{name}:{_label(entry.filename)}: {cause}") from error
                with member:
                    yield from self._entry(member, name, entry.filename, depth)

    def _tar(self, stream: BinaryIO, name: str, depth: int) -> Iterator[Found]:
        import tarfile

        ended = []

        class Header(tarfile.TarInfo):
            """tarfile takes a header that is missing or damaged for the end of the archive."""

            @classmethod
            def frombuf(cls, buf: bytes | bytearray, encoding: str, errors: str) -> "Header":
                if buf == bytes(tarfile.BLOCKSIZE):
                    ended.append(True)
                return super().frombuf(buf, encoding, errors)

        try:
            with tarfile.open(fileobj=stream, mode="r|", tarinfo=Header) as archive:
                for entry in archive:
                    if entry.isfile() and (member := archive.extractfile(entry)):
                        yield from self._entry(cast(BinaryIO, member), name, entry.name, depth)
                    elif not entry.isdir():
                        yield Notice("passed over: links are not followed", f"{name}:{_label(entry.name)}")
        except (tarfile.TarError, ValueError, RecursionError) as error:
            raise EOFError from error
        if not ended:
            raise EOFError
        for _ in chunks_of(stream):  # a gzip's checksum is checked only at its very end
            pass


def _decompressed(stream: BinaryIO, method: str) -> BinaryIO:
    from importlib import import_module

    return cast(BinaryIO, import_module(method).open(stream, "rb"))


def _damage() -> tuple[type[Exception], ...]:
    from lzma import LZMAError
    from tarfile import TarError
    from zipfile import BadZipFile

    return OSError, zlib.error, LZMAError, TarError, BadZipFile, ValueError, RuntimeError
