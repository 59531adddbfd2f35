from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0008_account_recovery"),
    ]

    operations = [
        migrations.AddField(
            model_name="invitation",
            name="watermark",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="workspacemembership",
            name="watermark",
            field=models.BooleanField(default=False),
        ),
        # For statements that were written before the column was.
        migrations.RunSQL(
            [
                f"ALTER TABLE accounts_{table} ALTER watermark SET DEFAULT false"
                for table in ("invitation", "workspacemembership")
            ],
            migrations.RunSQL.noop,
        ),
    ]
