from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("entities", "0022_downloads"),
    ]

    operations = [
        migrations.RemoveField(
            model_name="queuedevent",
            name="cause_id",
        ),
    ]
