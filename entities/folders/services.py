from typing import Any

from accounts.principal import Member, service
from entities.kinds import FOLDER
from entities.models import Entity
from entities.records.services import create_entity
from entities.types.selectors import built_in_type


@service
def create_folder(*, actor: Member, **details: Any) -> Entity:
    return create_entity(actor=actor, entity_type=built_in_type(actor, FOLDER), **details)
