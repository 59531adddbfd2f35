import uuid

import django.contrib.postgres.fields
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import core.constraints


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0010_brand"),
        ("auth", "0012_alter_user_first_name_max_length"),
        ("entities", "0011_read_files_again"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Inheritance",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                (
                    "is_held_back",
                    models.BooleanField(
                        help_text="The item, or a folder between the two, is held back from outsiders."
                    ),
                ),
                ("is_attachment", models.BooleanField(help_text="Its parent is a record.")),
                ("item_type_id", models.UUIDField()),
                ("item_updated_at", models.DateTimeField()),
            ],
        ),
        migrations.AddField(
            model_name="entity",
            name="held_back",
            field=models.BooleanField(default=False, help_text="It inherits its parent's colleagues, and no outsider."),
        ),
        migrations.AddField(
            model_name="entity",
            name="held_types",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.UUIDField(),
                editable=False,
                help_text="All that ever inherited from it. Null if it never held anything.",
                null=True,
                size=None,
            ),
        ),
        migrations.AddField(
            model_name="entity",
            name="inherits",
            field=models.BooleanField(default=True),
        ),
        migrations.AddField(
            model_name="entity",
            name="parent",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="children",
                to="entities.entity",
            ),
        ),
        migrations.AddField(
            model_name="entity",
            name="team_audience",
            field=models.CharField(
                choices=[("", "Nobody"), ("colleagues", "Colleagues"), ("all", "Guests Too")],
                default="",
                editable=False,
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="link",
            name="agreement",
            field=models.TextField(blank=True, help_text="Markdown that visitors accept before anything shows."),
        ),
        migrations.AddField(
            model_name="link",
            name="allow_upload",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="link",
            name="include_files",
            field=models.BooleanField(default=False, help_text="It shows records' attachments."),
        ),
        migrations.AddField(
            model_name="link",
            name="most_upload_mb",
            field=models.PositiveIntegerField(default=100),
        ),
        migrations.AddField(
            model_name="link",
            name="most_uploads",
            field=models.PositiveIntegerField(default=100),
        ),
        migrations.AddField(
            model_name="link",
            name="upload_only",
            field=models.BooleanField(default=False, help_text="It shows nothing of what its folder holds."),
        ),
        migrations.AddField(
            model_name="teamgrant",
            name="item_held_types",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.UUIDField(), editable=False, null=True, size=None
            ),
        ),
        migrations.AddField(
            model_name="usergrant",
            name="item_held_types",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.UUIDField(), editable=False, null=True, size=None
            ),
        ),
        migrations.AddIndex(
            model_name="entity",
            index=models.Index(
                condition=models.Q(("parent__isnull", False)),
                fields=["parent", "-updated_at", "-id"],
                name="entity_by_parent",
            ),
        ),
        migrations.AddIndex(
            model_name="entity",
            index=models.Index(
                condition=models.Q(("held_types__isnull", False)),
                fields=["owner"],
                include=("id", "held_types"),
                name="entity_holders",
            ),
        ),
        migrations.AddIndex(
            model_name="entity",
            index=models.Index(
                condition=models.Q(("team_audience", ""), _negated=True),
                fields=["type", "-updated_at", "-id"],
                name="entity_under_team",
            ),
        ),
        migrations.AddIndex(
            model_name="entity",
            index=models.Index(
                condition=models.Q(("team_audience", ""), _negated=True),
                fields=["workspace", "type", "-updated_at", "-id"],
                name="entity_under_workspace",
            ),
        ),
        migrations.AddIndex(
            model_name="teamgrant",
            index=models.Index(
                condition=models.Q(("item_held_types__isnull", False)),
                fields=["group"],
                include=("content_object", "item_held_types", "expires_at"),
                name="teamgrant_of_holders",
            ),
        ),
        migrations.AddIndex(
            model_name="usergrant",
            index=models.Index(
                condition=models.Q(("item_held_types__isnull", False)),
                fields=["user"],
                include=("content_object", "item_held_types", "expires_at"),
                name="usergrant_of_holders",
            ),
        ),
        migrations.AddConstraint(
            model_name="entity",
            constraint=core.constraints.TenantKey(
                cascade=False,
                column="parent_id",
                name="entity_parent",
                set_null=True,
                to="entities_entity",
                to_column="id",
            ),
        ),
        migrations.AddField(
            model_name="inheritance",
            name="item",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="entities.entity",
            ),
        ),
        migrations.AddField(
            model_name="inheritance",
            name="source",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="entities.entity",
            ),
        ),
        migrations.AddField(
            model_name="inheritance",
            name="tenant",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.tenant"
            ),
        ),
        migrations.AddIndex(
            model_name="inheritance",
            index=models.Index(
                fields=["source", "-item_updated_at", "-item"],
                include=("item_type_id", "is_held_back", "is_attachment"),
                name="inheritance_newest",
            ),
        ),
        migrations.AddConstraint(
            model_name="inheritance",
            constraint=models.UniqueConstraint(fields=("item", "source"), name="inheritance_once"),
        ),
        migrations.AddConstraint(
            model_name="inheritance",
            constraint=core.constraints.TenantKey(
                cascade=True, column="item_id", name="inheritance_item", to="entities_entity", to_column="id"
            ),
        ),
        migrations.AddConstraint(
            model_name="inheritance",
            constraint=core.constraints.TenantKey(
                cascade=True, column="source_id", name="inheritance_source_item", to="entities_entity", to_column="id"
            ),
        ),
        # For statements that were written before the columns were.
        migrations.RunSQL(
            [
                "ALTER TABLE entities_entity ALTER inherits SET DEFAULT true, ALTER held_back SET DEFAULT false, ALTER team_audience SET DEFAULT ''",
                "ALTER TABLE entities_link ALTER agreement SET DEFAULT '', ALTER allow_upload SET DEFAULT false, ALTER upload_only SET DEFAULT false",
                "ALTER TABLE entities_link ALTER include_files SET DEFAULT false, ALTER most_uploads SET DEFAULT 100, ALTER most_upload_mb SET DEFAULT 100",
            ],
            migrations.RunSQL.noop,
        ),
    ]
