import tempfile
from contextlib import suppress
from typing import Any
from uuid import UUID, uuid4

from django.core.files.base import File
from django.utils import timezone
from procrastinate.contrib.django import app

from accounts.principal import Member, acting_as, member_with_id
from core.db import fetch_value
from core.errors import NotFound, Problem
from core.jobs import is_final
from entities.documents import store
from latchkey.evidence.models import Pack
from latchkey.evidence.packs.contents import contents_of, rights_behind
from latchkey.evidence.packs.gathering import gather
from latchkey.evidence.packs.services import JOB, KEPT_FOR, REMOVAL, own_packs, steps_for
from latchkey.evidence.packs.writing import written

FOLDER = "evidence"
CRASHED = "The server could not finish this pack. Try again."


@app.task(name=JOB)
def make_pack(pack_id: str, user_id: str, tenant_id: str) -> None:
    """Runs with the rights that the asker has now."""
    if not (actor := member_with_id(UUID(user_id), UUID(tenant_id))):
        return
    try:
        _make(actor, pack_id)
    except Exception as error:
        is_refusal = isinstance(error, Problem)
        if is_refusal or is_final(error):
            with suppress(NotFound):
                failure = error.sentence if isinstance(error, Problem) else CRASHED
                _update(actor, pack_id, state=Pack.State.FAILED, failure=failure)
        if not is_refusal:
            raise


@app.task(name=REMOVAL)
def remove_pack(path: str) -> None:
    if path.startswith(f"{FOLDER}/"):
        store.remove_at(path)


@app.periodic(cron="37 * * * *")
@app.task(name="evidence.forget_old_packs")
def forget_old_packs(timestamp: int) -> None:
    """By the files' own age, so that it finds those whose row went with its item or its asker."""
    fetch_value("SELECT latchkey.forget_old_packs()")
    for path in store.paths_older_than(KEPT_FOR, FOLDER):
        store.remove_at(path)


def _make(actor: Member, pack_id: str) -> None:
    with acting_as(actor):
        pack = own_packs(actor).filter(id=pack_id, state=Pack.State.WORKING).first()
    if pack is None:
        return
    items, with_files = contents_of(actor, pack.entity_id), pack.with_files
    steps = steps_for(items, with_files=with_files)

    def report(done: int) -> None:
        _update(actor, pack_id, steps_done=done, steps=steps)

    evidence = gather(actor, items, report)
    with tempfile.TemporaryFile() as draft:
        draft.writelines(written(evidence, with_files=with_files, on_progress=lambda done: report(len(items) + done)))
        outcome = {"size": draft.tell(), "rights": rights_behind(items, with_files=with_files), "steps_done": steps}
        draft.seek(0)
        path = store.keep_at(f"{FOLDER}/{uuid4().hex}", File(draft))
    try:
        times = {"made_at": evidence.until, "expires_at": timezone.now() + KEPT_FOR}
        _update(actor, pack_id, state=Pack.State.READY, stored_as=path, **times, **outcome)
    except NotFound:
        store.remove_at(path)


def _update(actor: Member, pack_id: str, **changes: Any) -> None:
    """Raises `NotFound` if the pack was discarded, or another delivery of the job has finished it."""
    with acting_as(actor):
        if not own_packs(actor).filter(id=pack_id, state=Pack.State.WORKING).update(**changes):
            raise NotFound
