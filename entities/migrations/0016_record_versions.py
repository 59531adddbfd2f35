import uuid

import django.contrib.postgres.fields
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import core.constraints


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0010_brand"),
        ("entities", "0015_view_links"),
    ]

    operations = [
        migrations.CreateModel(
            name="RecordVersion",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("number", models.PositiveIntegerField()),
                ("title", models.CharField(max_length=300)),
                ("description", models.TextField(blank=True)),
                ("fields", models.JSONField(blank=True, default=dict)),
                ("score", models.PositiveSmallIntegerField(blank=True, null=True)),
                (
                    "changed",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(),
                        help_text="Of title, description, score and fields.<key>.",
                        size=None,
                    ),
                ),
                ("author_id", models.UUIDField(null=True)),
                ("author_name", models.CharField(max_length=200)),
                ("through_link", models.BooleanField(default=False)),
                ("restored_from", models.PositiveIntegerField(blank=True, null=True)),
                (
                    "entity",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="entities.entity",
                    ),
                ),
                (
                    "tenant",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.tenant",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("entity", "number"), name="recordversion_number"),
                    core.constraints.TenantKey(
                        cascade=True,
                        column="entity_id",
                        name="recordversion_item",
                        to="entities_entity",
                        to_column="id",
                    ),
                ],
            },
        ),
    ]
