"""The graph again as Parquet files, which DuckDB scans, and statistics of it. See docs/columns.md."""
