"""Makes a job queue other jobs as a request does: on Django's connection, and so in its transaction.

Left alone, the worker would queue them through its own pool. They would then outlive a rollback, and could start before
the commit. And the job would hold one connection while it waited for another, which a full pooler never gives.
"""

from procrastinate import App, PsycopgConnector
from procrastinate.contrib.django.django_connector import DjangoConnector
from procrastinate.contrib.django.utils import connector_params


class WorkerConnector(PsycopgConnector):
    """The worker's own queries are asynchronous, and keep to its pool."""

    def get_sync_connector(self) -> DjangoConnector:
        return DjangoConnector()


class Connector(DjangoConnector):
    def get_worker_connector(self) -> WorkerConnector:
        return WorkerConnector(kwargs=connector_params())


def install(app: App) -> None:
    app.connector = app.job_manager.connector = Connector()
