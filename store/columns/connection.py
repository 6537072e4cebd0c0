"""Opens DuckDB so that it reaches the files of one folder, and no other file, no network and no extension."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

# Every thread has a stack and buffers of its own, which count against a worker's memory.
_MOST_THREADS = 4


def connect(folder: Path, memory_bytes: int | None, spill: Path | None = None) -> "DuckDBPyConnection":
    """What does not fit in memory goes to the folder `spill`; without one, the statement fails."""
    import duckdb

    db = duckdb.connect(
        config={
            "threads": min(os.cpu_count() or 1, _MOST_THREADS),
            "temp_directory": str(spill or ""),
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "allow_community_extensions": False,
            "python_enable_replacements": False,
            "enable_external_file_cache": False,
            **({"memory_limit": f"{memory_bytes}B"} if memory_bytes else {}),
        }
    )
    # Joins are written in the order, and with the sides, that our statistics call for: DuckDB has none of Parquet.
    db.execute(f"""
        SET disabled_optimizers = 'join_order,build_side_probe_side';
        SET parquet_metadata_cache = true;
        SET enable_progress_bar = false;
        SET allowed_directories = [{quoted(f"{folder}/")}];
        SET enable_external_access = false;
        SET lock_configuration = true""")
    return db


def unmap_freed_memory() -> None:
    """For a process under a limit on memory, which counts all that DuckDB's allocator would keep mapped for later.

    It must be called before DuckDB is imported.
    """
    os.environ["DUCKDB_JE_MALLOC_CONF"] = "retain:false,background_thread:true"


def quoted(text: str | Path) -> str:
    """A string of our own as SQL. What a user wrote is bound as a parameter instead."""
    return "'" + str(text).replace("'", "''") + "'"


def parquet(folder: Path, *names: str) -> str:
    return f"read_parquet([{', '.join(quoted(folder / name) for name in names)}], hive_partitioning = false)"
