import shlex
from pathlib import Path

import click

from unioncat.commands._options import catalogue_option
from unioncat.commands._reports import echo_report

_SAMPLES = Path(__file__).parent.parent / "samples"
_NAMES = {
    "harbour": "Harbour Digital Library",
    "hillview": "Hillview School Library",
    "montclair": "Médiathèque de Montclair",
    "nahda": "مكتبة النهضة",
    "riverside": "Riverside Public Library",
    "turing": "Turing Reading Room",
}
_QUERY = 'SELECT ?title WHERE { ?book unimarc:210c "Gallimard"; marc21:245a ?title }'


@click.command()
@click.option("--serve/--no-serve", "serving", default=True, help="Start the server after loading.  [default: serve]")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 takes a free port.")
@catalogue_option
def command(serving: bool, host: str, port: int, folder: Path) -> None:
    """Load the sample libraries and serve them.

    It refuses a catalogue that holds any other library.

    \b
    Example:
      unioncat demo --no-serve
    """
    from unioncat.consortium.members import settings
    from unioncat.loader.pipeline.load import load
    from unioncat.store.folder import Folder
    from unioncat.store.ledger import libraries

    catalogue = Folder(folder)
    samples = {path.stem: path for path in sorted(_SAMPLES.iterdir()) if path.is_file()}
    known = []
    if catalogue.exists():
        with catalogue.reading() as db:
            known = [library.code for library in libraries.members(db)]
    if real := [code for code in known if code not in samples]:
        raise click.ClickException(f"{folder} holds real libraries ({real[0]}): name another with --catalogue")
    for code, path in samples.items():
        if code not in known:
            base = f"http://localhost:{port}" if port and not catalogue.exists() else None  # so that its IRIs resolve
            settings.add(catalogue, code, settings.Amendment({"name": _NAMES[code]}), base=base)
        echo_report(load(catalogue, code, [path]))
    if not serving:
        click.echo(f"\nTry:\n  unioncat query --catalogue {shlex.quote(str(folder))} '{_QUERY}'")
        return

    from unioncat.endpoint.server import serve
    from unioncat.endpoint.settings import Settings

    def ready(url: str) -> None:
        url = url.rstrip("/")
        click.echo(f"\nunioncat is at {url}/ (Ctrl-C stops it). Try:")
        click.echo(f"  curl {url}/sparql -d format=csv --data-urlencode 'query={_QUERY}'")

    serve(catalogue, Settings(host=host, port=port), on_ready=ready)
