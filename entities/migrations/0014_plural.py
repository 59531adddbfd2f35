from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("entities", "0013_team_only_comments"),
    ]

    operations = [
        migrations.AddField(
            model_name="entitytype",
            name="plural",
            field=models.CharField(blank=True, help_text="Empty, unless the guessed plural is wrong.", max_length=100),
        ),
        migrations.RunSQL("ALTER TABLE entities_entitytype ALTER plural SET DEFAULT ''", migrations.RunSQL.noop),
    ]
