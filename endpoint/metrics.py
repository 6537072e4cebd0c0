"""The figures that Prometheus scrapes."""

from collections.abc import Iterator

from prometheus_client import CollectorRegistry, Counter, Histogram, Metric, ProcessCollector
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily
from prometheus_client.registry import Collector

from unioncat.common.errors import UnioncatError
from unioncat.queries.engines.pool import QueryPool
from unioncat.store.folder import Folder

_BUCKETS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)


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
