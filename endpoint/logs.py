"""Log lines as JSON, one object a line, on standard error."""

import logging
from datetime import UTC, datetime

import msgspec


class JsonLines(logging.Formatter):
    """`extra={"fields": {...}}` adds keys to a line."""

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC),
            "level": record.levelname.lower(),
            "message": record.getMessage().encode(errors="replace").decode(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            line["trace"] = self.formatException(record.exc_info).encode(errors="replace").decode()
        return msgspec.json.encode(line, enc_hook=str).decode()


def log_to_stderr() -> None:
    """Leaves alone a program that has set up logging for itself."""
    logger = logging.getLogger("unioncat")
    if not logger.hasHandlers():
        handler = logging.StreamHandler()
        handler.setFormatter(JsonLines())
        logger.addHandler(handler)
        logger.setLevel(logging.INFO)
        logging.getLogger("waitress").addHandler(handler)
        # It would warn of every request that finds no idle thread, and while the threads are starting.
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
