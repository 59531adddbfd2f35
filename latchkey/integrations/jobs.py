from uuid import UUID

from core.db import fetch_value

HEAR, DELIVER, FETCH = "integrations.hear", "integrations.deliver", "integrations.fetch"


def queue(job: str, integration_id: UUID, maker_id: UUID, tenant_id: UUID) -> None:
    fetch_value("SELECT latchkey.queue_integration_job(%s, %s, %s, %s)", [job, integration_id, maker_id, tenant_id])
