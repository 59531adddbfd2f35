from django.contrib.postgres.indexes import GinIndex
from django.contrib.postgres.search import SearchVectorField
from django.db import models

from accounts.models import TenantRow
from accounts.models.base import BY_TENANT_KEY
from entities.models.items import Entity, ends_with_item


class SearchEntry(TenantRow):
    """The words of an item's title, description and fields. Only `entities/search/index.sql` reads or writes it.

    An item has one row, or several if its words would not fit in one vector.
    """

    entity = models.ForeignKey(Entity, related_name="+", **BY_TENANT_KEY)
    content_version = models.PositiveIntegerField()
    # How the words were cut and stemmed.
    recipe = models.TextField(db_default="")
    words = SearchVectorField()
    title_words = SearchVectorField()

    class Meta:
        verbose_name_plural = "search entries"
        indexes = [
            GinIndex(name="searchentry_by_word", fields=["words"]),
            models.Index(name="searchentry_by_item", fields=["entity"]),
            models.Index(name="searchentry_by_recipe", fields=["tenant", "recipe"]),
        ]
        constraints = [ends_with_item("searchentry")]

    def __str__(self) -> str:
        return f"Words of {self.entity_id}"
