import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import transaction
from procrastinate.contrib.django import DjangoApp, app

from core import mail
from tests.support.database import sql
from tests.support.mail import queued_mail


@pytest.mark.parametrize("commits", [True, False])
def test_what_a_job_queues_shares_the_fate_of_its_transaction(database, commits):
    worker = DjangoApp(connector=app.connector)

    @worker.task(name="sample.write", queue="sample")
    def write():
        with transaction.atomic():
            mail.send("ann@example.com", "Hello", ["Some words."])
            transaction.set_rollback(not commits)

    async def work():
        async with app.open_async():
            await worker.run_worker_async(queues=["sample"], wait=False, install_signal_handlers=False)

    write.defer()
    # As the `procrastinate` command does. In a thread, since browser tests leave an event loop running in this one.
    connector = app.connector.get_worker_connector()
    with app.replace_connector(connector), worker.replace_connector(connector), ThreadPoolExecutor() as thread:
        thread.submit(asyncio.run, work()).result()

    assert sql("SELECT status FROM procrastinate_jobs WHERE queue_name = 'sample'") == [("succeeded",)]
    assert len(queued_mail()) == commits
