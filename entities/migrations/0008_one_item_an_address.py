from django.db import migrations

# A freed slug used to be given out again. Each such address stays with the item that held it last.
KEEP_LAST_HOLDER = """
DELETE FROM entities_formerslug former USING entities_entity item
WHERE item.id = former.entity_id AND (
    EXISTS (
        SELECT FROM entities_entity holder
        WHERE (holder.tenant_id, holder.type_id, holder.slug) = (item.tenant_id, item.type_id, former.slug)
    ) OR EXISTS (
        SELECT FROM entities_formerslug later JOIN entities_entity holder ON holder.id = later.entity_id
        WHERE (later.tenant_id, holder.type_id, later.slug) = (item.tenant_id, item.type_id, former.slug)
          AND (later.created_at, later.id) > (former.created_at, former.id)
    )
)
"""


class Migration(migrations.Migration):
    dependencies = [("entities", "0007_list_order")]

    operations = [migrations.RunSQL(KEEP_LAST_HOLDER, migrations.RunSQL.noop)]
