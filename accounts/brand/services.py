from hashlib import sha256

from django.core.files import File

from accounts import audit
from accounts.brand.uploads import clean_accent, read_logo
from accounts.models import Brand
from accounts.principal import Member, service
from accounts.settings.services import MANAGE_SETTINGS


@service
def set_accent(*, actor: Member, accent: str | None) -> None:
    """None removes it."""
    actor.require(MANAGE_SETTINGS)
    _change(actor, accent="" if accent is None else clean_accent(accent))


@service
def set_logo(*, actor: Member, file: File | None) -> None:
    """None removes it."""
    actor.require(MANAGE_SETTINGS)
    png, ground = (b"", "") if file is None else read_logo(file)
    _change(actor, logo=png, logo_ground=ground)


def _change(actor: Member, **values: str | bytes) -> None:
    brand, _ = Brand.objects.select_for_update().get_or_create(tenant_id=actor.tenant_id)
    before = _for_log(brand)
    for name, value in values.items():
        setattr(brand, name, value)
    brand.save(update_fields=list(values))
    if (after := _for_log(brand)) != before:
        audit.record(actor, "brand.changed", subject={"id": brand.id}, before=before, after=after)


def _for_log(brand: Brand) -> audit.Details:
    return {"accent": brand.accent or None, "logo": sha256(brand.logo).hexdigest()[:12] if brand.logo else None}
