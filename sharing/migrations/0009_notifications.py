import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import core.constraints


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0010_brand"),
        ("entities", "0017_pausing_and_proposals"),
        ("sharing", "0008_pausing_and_proposals"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="MailChoice",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                (
                    "topic",
                    models.CharField(
                        choices=[
                            ("shares", "Items shared with you"),
                            ("mentions", "Mentions of you"),
                            ("comments", "Comments"),
                            ("requests", "Requests, and answers to yours"),
                            ("opens", "First opens of your links"),
                            ("uploads", "Files sent through your links"),
                            ("versions", "New versions of documents"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "frequency",
                    models.CharField(
                        choices=[("immediate", "At once"), ("daily", "Daily"), ("never", "Never")], max_length=10
                    ),
                ),
                (
                    "tenant",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.tenant",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("user", "tenant", "topic"), name="mailchoice_once"),
                    core.constraints.TenantKey(
                        cascade=True,
                        column="user_id",
                        name="mailchoice_member",
                        to="accounts_membership",
                        to_column="user_id",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("share", "Share"),
                            ("comment", "Comment"),
                            ("mention", "Mention"),
                            ("access_request", "Access Request"),
                            ("access_granted", "Access Granted"),
                            ("access_declined", "Access Declined"),
                            ("approval_request", "Approval Request"),
                            ("approval_answer", "Approval Answer"),
                            ("approval_revoked", "Approval Revoked"),
                            ("workspace_request", "Workspace Request"),
                            ("workspace_granted", "Workspace Granted"),
                            ("workspace_declined", "Workspace Declined"),
                            ("link_opened", "Link Opened"),
                            ("upload", "Upload"),
                            ("version", "Version"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "subject_id",
                    models.UUIDField(help_text="The comment, request, link or uploaded document.", null=True),
                ),
                (
                    "notification_id",
                    models.UUIDField(help_text="Alike notices have the same, and are shown as one notification."),
                ),
                ("actor_name", models.TextField(blank=True)),
                (
                    "message",
                    models.TextField(
                        blank=True, help_text="What was written to this person with a share or an answer."
                    ),
                ),
                ("read_at", models.DateTimeField(null=True)),
                ("mail_at", models.DateTimeField(help_text="When the worker is to mail it, or did.", null=True)),
                ("is_mail_owed", models.BooleanField(default=False)),
                (
                    "entity",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="entities.entity",
                    ),
                ),
                (
                    "tenant",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.tenant",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["user", "tenant", "notification_id"], name="notice_by_person"),
                    models.Index(
                        condition=models.Q(("read_at", None)),
                        fields=["user", "tenant", "notification_id"],
                        name="notice_unread",
                    ),
                    models.Index(fields=["entity", "user", "kind", "-created_at"], name="notice_by_item"),
                    models.Index(
                        condition=models.Q(("subject_id__isnull", False)),
                        fields=["subject_id"],
                        name="notice_by_subject",
                    ),
                    models.Index(condition=models.Q(("is_mail_owed", True)), fields=["mail_at"], name="notice_to_mail"),
                ],
                "constraints": [
                    core.constraints.TenantKey(
                        cascade=True, column="entity_id", name="notice_item", to="entities_entity", to_column="id"
                    ),
                    core.constraints.TenantKey(
                        cascade=True,
                        column="user_id",
                        name="notice_member",
                        to="accounts_membership",
                        to_column="user_id",
                    ),
                ],
            },
        ),
    ]
