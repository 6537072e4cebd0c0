"""What an operator decides about a server."""

from dataclasses import dataclass, field

from unioncat.queries.engines.pool import default_size
from unioncat.queries.limits import MB, Limits


@dataclass(frozen=True)
class Settings:
    host: str = "127.0.0.1"
    port: int = 8000
    limits: Limits = field(default_factory=Limits)
    workers: int = field(default_factory=default_size)
    queue: int = 32
    proxies: int = 0  # how many reverse proxies in front are trusted for their X-Forwarded headers
    path: str = ""  # where the site is mounted, such as /union
    access_log: bool = True
    upload_bytes: int = 2048 * MB
    read_only: bool = False
    admin_email: str = ""  # whom OAI-PMH names to harvesters
