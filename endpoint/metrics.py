"""The figures that Prometheus scrapes."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime

from prometheus_client import CollectorRegistry, Counter, Histogram, Metric, ProcessCollector
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily
from prometheus_client.registry import Collector

from unioncat.common.errors import UnioncatError
from unioncat.loader.pipeline.rules_in_force import rules_problems
from unioncat.queries.engines.pool import QueryPool
from unioncat.store.folder import Folder
from unioncat.store.load_health import load_health

_BUCKETS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)
_OF_LIBRARY = (
    ("records", "The records that it has in the catalogue."),
    ("last_success_timestamp_seconds", "When its last successful load or harvest ended; 0 if it has had none."),
    ("failures", "Its loads and harvests that have failed since."),
    ("rules_broken", "1 while its rules cannot be followed."),
)


class Metrics(Collector):
    """A label holds a route's pattern, never the address that was asked for: visitors must not make new series."""

    def __init__(self, folder: Folder, pool: QueryPool) -> None:
        self._folder, self._pool = folder, pool
        self.registry = registry = CollectorRegistry()
        self._requests = Counter("unioncat_http_requests", "Requests answered.", ["route", "status"], registry=registry)
        self._seconds = Histogram(
            "unioncat_http_request_seconds", "Time to an answer.", ["route"], buckets=_BUCKETS, registry=registry
        )
        ProcessCollector(registry=registry)
        registry.register(self)

    def count(self, route: str, status: int, seconds: float) -> None:
        self._requests.labels(route, status).inc()
        self._seconds.labels(route).observe(seconds)

    def collect(self) -> Iterator[Metric]:
        pool = self._pool
        yield GaugeMetricFamily("unioncat_query_workers", "The most query workers that may run.", pool.size)
        yield GaugeMetricFamily("unioncat_query_workers_busy", "Workers that are running a query.", pool.busy)
        yield GaugeMetricFamily("unioncat_queries_waiting", "Queries that wait for a worker.", pool.waiting)
        yield CounterMetricFamily("unioncat_query_workers_lost", "Workers stopped at a limit, or dead.", pool.lost)
        try:
            with self._folder.snapshot() as snapshot:
                generation = snapshot.generation
        except UnioncatError:
            generation = 0
        yield GaugeMetricFamily("unioncat_generation", "The generation being served; 0 if there is none.", generation)
        with suppress(UnioncatError):
            yield from self._libraries()

    def _libraries(self) -> Iterator[Metric]:
        with self._folder.reading() as db:
            broken = {problem.name for problem in rules_problems(self._folder, db) if problem.state == "broken"}
        gauges = [GaugeMetricFamily(f"unioncat_library_{name}", text, labels=["library"]) for name, text in _OF_LIBRARY]
        for member in load_health(self._folder):
            success = datetime.fromisoformat(member.last_success).timestamp() if member.last_success else 0
            figures = (member.records, success, member.failures, int(member.code in broken))
            for gauge, figure in zip(gauges, figures, strict=True):
                gauge.add_metric([member.code], figure)
        yield from gauges
