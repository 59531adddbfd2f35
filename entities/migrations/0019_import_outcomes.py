import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("entities", "0018_search_recipes"),
    ]

    operations = [
        migrations.AddField(
            model_name="importupload",
            name="notices",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="importupload",
            name="rows_updated",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AlterField(
            model_name="importupload",
            name="type",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="entities.entitytype",
            ),
        ),
        # For statements that were written before the columns were.
        migrations.RunSQL(
            "ALTER TABLE entities_importupload ALTER notices SET DEFAULT '[]', ALTER rows_updated SET DEFAULT 0",
            migrations.RunSQL.noop,
        ),
    ]
