import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import core.constraints


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0010_brand"),
        ("sharing", "0007_view_links"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="sharerequest",
            name="is_proposal",
            field=models.BooleanField(default=False, help_text="From a reader to the item's owners. No admin sees it."),
        ),
        migrations.AddField(
            model_name="sharerequest",
            name="link_id",
            field=models.UUIDField(help_text="The link that approving it made.", null=True),
        ),
        migrations.AddField(
            model_name="sharerequest",
            name="revoked_at",
            field=models.DateTimeField(help_text="When an admin took the approval back.", null=True),
        ),
        migrations.CreateModel(
            name="WorkspaceRequest",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("message", models.TextField(blank=True)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("pending", "Pending"),
                            ("approved", "Approved"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="pending",
                        max_length=10,
                    ),
                ),
                ("reply", models.TextField(blank=True)),
                ("decided_by_name", models.CharField(blank=True, max_length=100)),
                ("decided_at", models.DateTimeField(blank=True, null=True)),
                ("name", models.CharField(max_length=100)),
                ("email", models.EmailField(max_length=254)),
                (
                    "tenant",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.tenant",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "workspace",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="accounts.workspace",
                    ),
                ),
            ],
            options={
                "indexes": [models.Index(fields=["workspace"], name="workspacerequest_by_place")],
                "constraints": [
                    core.constraints.TenantKey(
                        cascade=True,
                        column="workspace_id",
                        name="workspacerequest_workspace",
                        to="accounts_workspace",
                        to_column="id",
                    )
                ],
            },
        ),
        # For statements that were written before the columns were.
        migrations.RunSQL(
            [
                "ALTER TABLE sharing_sharerequest ALTER is_proposal SET DEFAULT false",
            ],
            migrations.RunSQL.noop,
        ),
    ]
