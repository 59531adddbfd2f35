import uuid

import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0010_brand"),
        ("entities", "0012_folders"),
        ("sharing", "0005_documents"),
    ]

    operations = [
        migrations.CreateModel(
            name="Acceptance",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("name", models.CharField(help_text="As they typed it.", max_length=100)),
                (
                    "email",
                    models.EmailField(
                        blank=True, help_text="Only where the link made the visitor prove it.", max_length=254
                    ),
                ),
                ("words", models.TextField()),
            ],
        ),
        migrations.AddField(
            model_name="linkvisit",
            name="inner_id",
            field=models.UUIDField(help_text="The item, if it is one inside the link's own.", null=True),
        ),
        migrations.AddField(
            model_name="linkvisit",
            name="name",
            field=models.CharField(
                blank=True, help_text="As they typed it, to accept an agreement or to upload.", max_length=100
            ),
        ),
        migrations.AddField(
            model_name="linkvisit",
            name="visitor",
            field=models.CharField(blank=True, help_text="In a room, a random mark of their browser.", max_length=32),
        ),
        migrations.AlterField(
            model_name="linkvisit",
            name="kind",
            field=models.CharField(
                choices=[("open", "Open"), ("download", "Download"), ("upload", "Upload")], max_length=10
            ),
        ),
        migrations.AlterField(
            model_name="sharerequest",
            name="kind",
            field=models.CharField(
                choices=[("link", "Link"), ("public", "Public"), ("share", "Share"), ("release", "Release")],
                max_length=10,
            ),
        ),
        migrations.AddIndex(
            model_name="linkvisit",
            index=models.Index(
                condition=models.Q(("inner_id__isnull", False)), fields=["inner_id"], name="linkvisit_by_item"
            ),
        ),
        migrations.AddField(
            model_name="acceptance",
            name="link",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="entities.link",
            ),
        ),
        migrations.AddField(
            model_name="acceptance",
            name="tenant",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.tenant"
            ),
        ),
        migrations.AddIndex(
            model_name="acceptance",
            index=models.Index(fields=["link", "-created_at"], name="acceptance_by_link"),
        ),
        # For statements that were written before the columns were.
        migrations.RunSQL(
            [
                "ALTER TABLE sharing_linkvisit ALTER name SET DEFAULT '', ALTER visitor SET DEFAULT ''",
            ],
            migrations.RunSQL.noop,
        ),
    ]
