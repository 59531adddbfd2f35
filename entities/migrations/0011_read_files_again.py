"""Makes each stored file its document's first version, and leaves to a job those whose text may hold concealed words."""

from django.db import migrations, models

FIRST_VERSIONS = """
-- A table with checks still pending cannot be altered.
SET CONSTRAINTS ALL IMMEDIATE;

UPDATE entities_documentfile SET document_id = entity_id, stored_as = id, content_type = CASE kind
    WHEN 'pdf' THEN 'application/pdf'
    WHEN 'docx' THEN 'application/vnd.openxmlformats-officedocument.wordprocessingml.document'
    WHEN 'markdown' THEN 'text/markdown'
    ELSE 'text/plain'
END;

UPDATE entities_documentfile file SET author_name = left(event.actor_name, 100)
FROM accounts_auditevent event WHERE event.entity_id = file.entity_id AND event.action = 'item.created';

-- Mail and web pages were taken for text, and renamed.
UPDATE entities_documentfile SET kind = CASE WHEN name ~* '\\.eml\\.txt$' THEN 'mail' ELSE 'html' END
WHERE kind = 'text' AND name ~* '\\.(eml|x?html?)\\.txt$';

DELETE FROM entities_documentpassage passage USING entities_documentfile file
WHERE file.entity_id = passage.entity_id AND file.kind NOT IN ('text', 'markdown');

UPDATE entities_documentfile
SET status = 'reading', message = '', queued_at = 'epoch',
    preview_status = CASE WHEN kind IN ('pdf', 'docx') THEN 'working' ELSE 'none' END
WHERE kind NOT IN ('text', 'markdown') OR status = 'reading';

-- The passages go when a newer version comes, and this row stays.
INSERT INTO entities_documentpage (id, created_at, tenant_id, file_id, number, text, lines, is_unread_scan)
SELECT gen_random_uuid(), now(), file.tenant_id, file.id, 1, string_agg(passage.text, '' ORDER BY position), '[]', false
FROM entities_documentfile file JOIN entities_documentpassage passage USING (entity_id) GROUP BY file.id;
"""


class Migration(migrations.Migration):
    dependencies = [("entities", "0010_documents")]

    operations = [
        migrations.RunSQL(FIRST_VERSIONS),
        migrations.AlterField(
            model_name="documentfile",
            name="document",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=models.DO_NOTHING,
                related_name="file_versions",
                to="entities.entity",
            ),
        ),
        migrations.AlterField(
            model_name="documentfile",
            name="stored_as",
            field=models.UUIDField(help_text="Its random name in the store, which a restored version shares."),
        ),
    ]
