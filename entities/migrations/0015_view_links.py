from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0010_brand"),
        ("entities", "0014_plural"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="link",
            name="link_token",
        ),
        migrations.AddField(
            model_name="entity",
            name="name_locked",
            field=models.BooleanField(default=False, help_text="Only its owners can rename it."),
        ),
        migrations.AddConstraint(
            model_name="link",
            constraint=models.UniqueConstraint(
                condition=models.Q(("revoked_at", None)), fields=("token_digest", "tenant"), name="link_token"
            ),
        ),
        migrations.RunSQL("ALTER TABLE entities_entity ALTER name_locked SET DEFAULT false", migrations.RunSQL.noop),
    ]
