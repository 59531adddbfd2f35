from core import jobs
from latchkey.operations.monitoring.context import note_job

PROCRASTINATE_ON_APP_READY = "core.job_connectors.install"
PROCRASTINATE_WORKER_DEFAULTS = {
    # LISTEN belongs to a session, and a transaction pooler gives none. Asking each second works everywhere.
    "listen_notify": False,
    "fetch_job_polling_interval": 1,
    "task_middleware": [jobs.rerun_after_outage],
    "worker_middleware": [note_job, jobs.stop_if_outcome_is_lost],
}
