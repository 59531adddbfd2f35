from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("sharing", "0006_folders"),
    ]

    operations = [
        migrations.AlterField(
            model_name="sharerequest",
            name="kind",
            field=models.CharField(
                choices=[
                    ("link", "Link"),
                    ("public", "Public"),
                    ("share", "Share"),
                    ("release", "Release"),
                    ("list", "List"),
                ],
                max_length=10,
            ),
        ),
    ]
