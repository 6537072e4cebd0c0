"""The reader of CSV, TSV and workbooks."""
