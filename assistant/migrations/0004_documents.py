from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("assistant", "0003_lost_workspace"),
        ("entities", "0011_read_files_again"),
    ]

    operations = [
        migrations.AddField(
            model_name="answer",
            name="quotes_raw_text",
            field=models.BooleanField(
                default=False,
                help_text="It drew on a file as release 0.1.0 read it, with any words that its pages conceal.",
            ),
        ),
        migrations.RunSQL(
            """
            UPDATE assistant_answer SET quotes_raw_text = true WHERE EXISTS (
                SELECT FROM entities_documentfile WHERE entity_id = ANY (drew_on) AND kind NOT IN ('text', 'markdown')
            )
            """
        ),
    ]
