import uuid

import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import core.constraints


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0009_documents"),
        ("entities", "0009_lost_workspace"),
    ]

    operations = [
        migrations.CreateModel(
            name="CleanDownloads",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
            ],
        ),
        migrations.CreateModel(
            name="DocumentPage",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("number", models.PositiveIntegerField()),
                ("text", models.TextField()),
                (
                    "lines",
                    models.JSONField(
                        default=list, help_text="Rows of text, left, top, width and height, in parts of the page."
                    ),
                ),
                ("is_unread_scan", models.BooleanField(default=False)),
            ],
        ),
        migrations.AddField(
            model_name="documentfile",
            name="author_name",
            field=models.CharField(blank=True, max_length=100),
        ),
        migrations.AddField(
            model_name="documentfile",
            name="content_type",
            field=models.CharField(default="application/octet-stream", max_length=100),
        ),
        migrations.AddField(
            model_name="documentfile",
            name="document",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="file_versions",
                to="entities.entity",
            ),
        ),
        migrations.AddField(
            model_name="documentfile",
            name="number",
            field=models.PositiveIntegerField(default=1),
        ),
        migrations.AddField(
            model_name="documentfile",
            name="page_sizes",
            field=models.JSONField(default=list, help_text="Each page's width and height, in points."),
        ),
        migrations.AddField(
            model_name="documentfile",
            name="preview_message",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="documentfile",
            name="preview_status",
            field=models.CharField(
                choices=[("working", "Working"), ("ready", "Ready"), ("none", "None"), ("failed", "Failed")],
                default="none",
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="documentfile",
            name="stored_as",
            field=models.UUIDField(
                help_text="Its random name in the store, which a restored version shares.", null=True
            ),
        ),
        migrations.AddField(
            model_name="documentfile",
            name="warnings",
            field=models.JSONField(default=list, help_text="Rows of kind and message, for those who may share it."),
        ),
        migrations.AddField(
            model_name="documentpassage",
            name="page",
            field=models.PositiveIntegerField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="link",
            name="watermark",
            field=models.BooleanField(default=False),
        ),
        migrations.AlterField(
            model_name="documentfile",
            name="entity",
            field=models.OneToOneField(
                db_constraint=False,
                db_index=False,
                help_text="The document again, on its newest version.",
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="file",
                to="entities.entity",
            ),
        ),
        migrations.AlterField(
            model_name="documentfile",
            name="kind",
            field=models.CharField(
                choices=[
                    ("text", "Text"),
                    ("markdown", "Markdown"),
                    ("pdf", "PDF"),
                    ("docx", "Word"),
                    ("document", "Document"),
                    ("slides", "Presentation"),
                    ("sheet", "Spreadsheet"),
                    ("image", "Image"),
                    ("mail", "Mail"),
                    ("html", "Web page"),
                    ("audio", "Audio"),
                    ("video", "Video"),
                    ("archive", "Archive"),
                    ("other", "File"),
                ],
                max_length=10,
            ),
        ),
        migrations.AddIndex(
            model_name="documentfile",
            index=models.Index(fields=["stored_as"], name="documentfile_stored_as"),
        ),
        migrations.AddIndex(
            model_name="documentfile",
            index=models.Index(
                condition=models.Q(("status", "reading")), fields=["queued_at"], name="documentfile_waiting"
            ),
        ),
        migrations.AddConstraint(
            model_name="documentfile",
            constraint=models.UniqueConstraint(fields=("tenant", "id"), name="documentfile_tenant_id"),
        ),
        migrations.AddConstraint(
            model_name="documentfile",
            constraint=core.constraints.TenantKey(
                cascade=True,
                column="document_id",
                name="documentfile_version_item",
                to="entities_entity",
                to_column="id",
            ),
        ),
        migrations.AddConstraint(
            model_name="documentfile",
            constraint=models.UniqueConstraint(fields=("document", "number"), name="documentfile_number"),
        ),
        migrations.AddConstraint(
            model_name="documentfile",
            constraint=models.CheckConstraint(
                condition=models.Q(("entity", models.F("document"))), name="documentfile_newest"
            ),
        ),
        migrations.AddField(
            model_name="cleandownloads",
            name="entity",
            field=models.OneToOneField(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="entities.entity",
            ),
        ),
        migrations.AddField(
            model_name="cleandownloads",
            name="tenant",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.tenant"
            ),
        ),
        migrations.AddField(
            model_name="documentpage",
            name="file",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="entities.documentfile",
            ),
        ),
        migrations.AddField(
            model_name="documentpage",
            name="tenant",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.tenant"
            ),
        ),
        migrations.AddConstraint(
            model_name="cleandownloads",
            constraint=core.constraints.TenantKey(
                cascade=True, column="entity_id", name="cleandownloads_item", to="entities_entity", to_column="id"
            ),
        ),
        migrations.AddConstraint(
            model_name="documentpage",
            constraint=models.UniqueConstraint(fields=("file", "number"), name="documentpage_number"),
        ),
        migrations.AddConstraint(
            model_name="documentpage",
            constraint=core.constraints.TenantKey(
                cascade=True, column="file_id", name="documentpage_file", to="entities_documentfile", to_column="id"
            ),
        ),
    ]
