import uuid

import django.contrib.postgres.fields
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import core.constraints


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0009_documents"),
        ("entities", "0010_documents"),
        ("sharing", "0004_opens_outlive_items"),
    ]

    operations = [
        migrations.CreateModel(
            name="ReadingTime",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("version", models.PositiveIntegerField()),
                (
                    "seconds",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.IntegerField(), help_text="For each page, from the first.", size=None
                    ),
                ),
                ("total", models.PositiveIntegerField()),
            ],
        ),
        migrations.AddConstraint(
            model_name="linkvisit",
            constraint=models.UniqueConstraint(fields=("tenant", "id"), name="linkvisit_tenant_id"),
        ),
        migrations.AddField(
            model_name="readingtime",
            name="tenant",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.tenant"
            ),
        ),
        migrations.AddField(
            model_name="readingtime",
            name="visit",
            field=models.OneToOneField(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="reading",
                to="sharing.linkvisit",
            ),
        ),
        migrations.AddConstraint(
            model_name="readingtime",
            constraint=core.constraints.TenantKey(
                cascade=True, column="visit_id", name="readingtime_visit", to="sharing_linkvisit", to_column="id"
            ),
        ),
    ]
