"""How the ledger compresses records and descriptions."""

import threading

import zstandard


class _Codecs(threading.local):
    def __init__(self) -> None:
        self.compressor = zstandard.ZstdCompressor(level=1)
        self.decompressor = zstandard.ZstdDecompressor()


_codecs = _Codecs()


def pack(data: bytes) -> bytes:
    return _codecs.compressor.compress(data)


def unpack(packed: bytes) -> bytes:
    return _codecs.decompressor.decompress(packed)
