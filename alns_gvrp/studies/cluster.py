"""A Dask cluster as an executor."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from alns_gvrp import __version__
from alns_gvrp.model.errors import InputError, InternalError

log = logging.getLogger("alns_gvrp")

CONNECT_SECONDS = 10
_MOST_AWAITED = 256


class _Cluster(ThreadPoolExecutor):
    """Each thread waits for one job on the cluster.

    Dask's own executor takes a result for an error if its worker dies as it is being fetched.
    """

    def __init__(self, client: Any) -> None:
        super().__init__(_MOST_AWAITED)
        self._client = client

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return super().submit(self._client.submit(fn, *args, pure=False, **kwargs).result)


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """Connect to the scheduler at `address`, which itself reruns the jobs of a lost worker."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            "a scheduler needs Dask, which comes with the extra `dask`: in a clone of alns-gvrp, "
            'pip install ".[dask]"'
        ) from None

    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"scheduler {address}: cannot connect: {error}") from None

    executor = _Cluster(client)
    try:
        # A local function travels as code, so it runs also where this package is missing.
        def installed() -> str:
            return __import__("alns_gvrp").__version__

        try:
            versions = {address: client.run_on_scheduler(installed), **client.run(installed)}
        except ImportError:
            raise InputError(
                f"scheduler {address}: install alns-gvrp on the scheduler and on every worker"
            ) from None
        _check_versions(address, versions)
        yield executor
    except KilledWorker as error:
        raise InternalError(f"one scenario lost every worker that it was given: {error}") from None
    except CancelledError:
        raise InputError(f"scheduler {address}: the connection was lost") from None
    finally:
        executor.shutdown(wait=False, cancel_futures=True)
        client.close()


def _check_versions(scheduler: str, versions: dict[str, str]) -> None:
    for machine, version in versions.items():
        if version != __version__:
            raise InputError(f"{machine} has alns-gvrp {version}, and this is {__version__}")
    if len(versions) == 1:
        log.warning("The scheduler at %s has no workers yet; waiting for one.", scheduler)
