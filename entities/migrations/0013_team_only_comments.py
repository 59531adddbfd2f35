from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0010_brand"),
        ("entities", "0012_folders"),
    ]

    operations = [
        migrations.AddField(
            model_name="comment",
            name="team_only",
            field=models.BooleanField(db_default=False, default=False, help_text="No guest and no link reads it."),
        ),
        migrations.AddConstraint(
            model_name="comment",
            constraint=models.CheckConstraint(
                condition=models.Q(("team_only", False), ("link__isnull", True), _connector="OR"),
                name="comment_team_only_by_no_link",
            ),
        ),
    ]
