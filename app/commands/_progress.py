"""A load's progress on standard error: messages always, and a bar if it is a terminal."""

import sys
from typing import Any, Self

import click

from unioncat.loader.pipeline.progress import Progress


class ProgressBar(Progress):
    def __init__(self) -> None:
        self._bar: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def stage(self, name: str, total: int | None = None) -> None:
        if sys.stderr.isatty():
            from tqdm import tqdm

            self.__exit__()
            self._bar = tqdm(
                desc=name, total=total, unit="B" if name == "reading" else "", unit_scale=True, leave=False
            )

    def advance(self, amount: int) -> None:
        if self._bar is not None:
            self._bar.update(amount)

    def note(self, message: str) -> None:
        if self._bar is not None:
            self._bar.clear()
        click.echo(message, err=True)
