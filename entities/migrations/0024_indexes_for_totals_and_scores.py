from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0013_indexes_for_long_lists"),
        ("entities", "0023_events_without_cause"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="entity",
            name="entity_by_score",
        ),
        migrations.AddIndex(
            model_name="entity",
            index=models.Index(
                condition=models.Q(("trashed_at", None), ("visibility__in", ["tenant", "public"])),
                fields=["type", "workspace"],
                name="entity_counted",
            ),
        ),
        migrations.AddIndex(
            model_name="entity",
            index=models.Index(
                condition=models.Q(
                    ("trashed_at", None), models.Q(("visibility__in", ["tenant", "public"]), _negated=True)
                ),
                fields=["id"],
                include=("workspace", "type", "visibility", "team_audience", "owner"),
                name="entity_restricted",
            ),
        ),
        migrations.AddIndex(
            model_name="entity",
            index=models.Index(
                fields=["tenant", "score", "updated_at", "id"], include=("type",), name="entity_by_score"
            ),
        ),
    ]
