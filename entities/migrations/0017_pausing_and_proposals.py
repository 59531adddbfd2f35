from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("entities", "0016_record_versions"),
    ]

    operations = [
        migrations.AddField(
            model_name="link",
            name="offers_workspace",
            field=models.BooleanField(default=False, help_text="Its page offers to ask for its item's workspace."),
        ),
        migrations.AddField(
            model_name="link",
            name="paused",
            field=models.BooleanField(default=False),
        ),
        # For statements that were written before the columns were.
        migrations.RunSQL(
            [
                "ALTER TABLE entities_link ALTER paused SET DEFAULT false, ALTER offers_workspace SET DEFAULT false",
            ],
            migrations.RunSQL.noop,
        ),
    ]
