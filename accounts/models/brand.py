from django.db import models

from accounts.models.base import TenantRow


class Brand(TenantRow):
    """How an organisation looks to its clients. The logo is small, and is kept here so that one query fetches all."""

    class Ground(models.TextChoices):
        """What a logo must stand on to be seen."""

        ANY = "any"
        LIGHT = "light"
        DARK = "dark"

    accent = models.CharField(max_length=7, blank=True)
    logo = models.BinaryField(default=b"")
    logo_ground = models.CharField(max_length=5, choices=Ground, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(name="brand_one_a_tenant", fields=["tenant"]),
            models.CheckConstraint(name="brand_accent_is_hex", condition=models.Q(accent__regex="^(#[0-9a-f]{6})?$")),
        ]

    def __str__(self) -> str:
        return "Brand"
