from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0010_brand"),
        ("entities", "0017_pausing_and_proposals"),
    ]

    operations = [
        migrations.AddField(
            model_name="documentpassage",
            name="heading",
            field=models.TextField(blank=True, db_default=""),
        ),
        migrations.AddField(
            model_name="documentpassage",
            name="recipe",
            field=models.TextField(db_default=""),
        ),
        migrations.AddField(
            model_name="searchentry",
            name="recipe",
            field=models.TextField(db_default=""),
        ),
        migrations.AddIndex(
            model_name="documentpassage",
            index=models.Index(fields=["tenant", "recipe"], name="documentpassage_by_recipe"),
        ),
        migrations.AddIndex(
            model_name="searchentry",
            index=models.Index(fields=["tenant", "recipe"], name="searchentry_by_recipe"),
        ),
    ]
