from types import SimpleNamespace

import pytest
from psycopg_pool import PoolTimeout

from accounts.principal import acting_as
from core import jobs
from entities.import_export import tasks, uploads


def test_an_import_that_keeps_losing_the_database_is_rerun_and_then_handed_back(cast, monkeypatch):
    actor, attempts = cast.member.actor, []
    upload = uploads.store_upload(actor=actor, type="deal", data=b"title\nA\n", filename="a.csv")
    uploads.start_import(actor=actor, upload_id=upload.id)

    def lose_the_database(**arguments):
        attempts.append(arguments)
        raise PoolTimeout

    def run_job():
        tasks.import_upload(str(upload.id), str(actor.user_id), str(actor.tenant_id))

    monkeypatch.setattr(tasks, "import_file", lose_the_database)
    monkeypatch.setattr(jobs, "_wait_for_database", lambda: None)
    with pytest.raises(PoolTimeout):
        jobs.rerun_after_outage(run_job, SimpleNamespace(job=SimpleNamespace(task_name="import")), None)

    with acting_as(actor):
        handed_back = uploads.open_upload(actor, upload.id)
    assert (len(attempts), handed_back.state, handed_back.refusal) == (jobs.MOST_RERUNS + 1, "waiting", tasks.CRASHED)
