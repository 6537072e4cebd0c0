"""Prints a load's report."""

from typing import TYPE_CHECKING

import click

from unioncat.commands._options import echo_json, warn

if TYPE_CHECKING:
    from unioncat.loader.pipeline.report import LoadReport


def echo_problems(report: "LoadReport", prefix: str = "") -> None:
    for warning in report.warnings:
        warn(prefix + warning)
    for rejection in report.rejections:
        click.echo(f"set aside: {prefix}{rejection}", err=True)
    if more := report.rejected - len(report.rejections):
        click.echo(f"set aside: {more:,} more; `unioncat status {report.library}` lists them all", err=True)


def echo_report(report: "LoadReport", as_json: bool = False) -> None:
    echo_problems(report)
    if as_json:
        echo_json(report.as_dict())
    else:
        click.echo(str(report))
