-- Earlier text is for those who may edit the item, and never for a link. Only the trigger adds a version, so no way of
-- editing can leave one out or sign it for someone else.

CREATE FUNCTION latchkey.sees_versions(item uuid) RETURNS boolean LANGUAGE sql STABLE
RETURN latchkey.claim('link_id') IS NULL AND latchkey.can(item, 'update');

GRANT SELECT, UPDATE (restored_from) ON entities_recordversion TO :web;
CREATE POLICY read ON entities_recordversion FOR SELECT USING (
    tenant_id = (SELECT latchkey.tenant_id()) AND latchkey.sees_versions(entity_id)
);
CREATE POLICY mark_as_restored ON entities_recordversion FOR UPDATE
    USING (author_id = (SELECT latchkey.user_id()) AND restored_from IS NULL AND latchkey.sees_versions(entity_id))
    WITH CHECK (restored_from < number);

-- An item is its own first version until it is edited, so creating one stores nothing more. The log says who wrote it.
CREATE FUNCTION latchkey_private.as_first_version(item entities_entity) RETURNS entities_recordversion
LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    first entities_recordversion;
    entry accounts_auditevent;
BEGIN
    SELECT * INTO entry FROM accounts_auditevent
    WHERE entity_id = item.id AND action IN ('item.created', 'item.updated', 'form.submitted')
    ORDER BY created_at DESC, action <> 'item.created' DESC LIMIT 1;

    SELECT gen_random_uuid(), item.tenant_id, item.id, 1, item.title, item.description, item.fields, item.score, '{}', false
    INTO first.id, first.tenant_id, first.entity_id, first.number, first.title, first.description, first.fields, first.score,
        first.changed, first.through_link;
    first.created_at := coalesce(entry.created_at, item.updated_at);
    IF entry.action = 'form.submitted' THEN
        SELECT entry.subject ->> 'userId', entry.subject ->> 'name' INTO first.author_id, first.author_name;
    ELSE
        SELECT entry.actor_id, coalesce(entry.actor_name, 'Someone') INTO first.author_id, first.author_name;
    END IF;
    RETURN first;
END $$;

CREATE FUNCTION latchkey.unedited_version(wanted uuid) RETURNS SETOF entities_recordversion
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT first.* FROM entities_entity item, latchkey_private.as_first_version(item) first
    WHERE item.id = wanted AND latchkey.sees_versions(wanted)
      AND NOT EXISTS (SELECT FROM entities_recordversion WHERE entity_id = wanted);
END;

-- The edit holds the item's row lock, so two edits cannot take the same number.
CREATE FUNCTION latchkey_private.keep_version() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    newest integer := (SELECT max(number) FROM entities_recordversion WHERE entity_id = NEW.id);
BEGIN
    IF (SELECT slug FROM entities_entitytype WHERE id = NEW.type_id) = ANY ('{ {{ unversioned_types|join:"," }} }') THEN
        RETURN NULL;
    END IF;
    IF newest IS NULL THEN
        INSERT INTO entities_recordversion SELECT * FROM latchkey_private.as_first_version(OLD) RETURNING number INTO newest;
    END IF;
    INSERT INTO entities_recordversion (
        id, created_at, tenant_id, entity_id, number, title, description, fields, score,
        author_id, author_name, through_link, changed
    ) VALUES (
        gen_random_uuid(), greatest(clock_timestamp(), latchkey.clock()), NEW.tenant_id, NEW.id, newest + 1,
        NEW.title, NEW.description, NEW.fields, NEW.score,
        latchkey.user_id(), coalesce((SELECT display_name FROM accounts_user WHERE id = latchkey.user_id()), 'The operator'),
        latchkey.claim('link_id') IS NOT NULL,
        ARRAY(
            SELECT 'title' WHERE NEW.title <> OLD.title
            UNION ALL SELECT 'description' WHERE NEW.description <> OLD.description
            UNION ALL SELECT 'score' WHERE NEW.score IS DISTINCT FROM OLD.score
            UNION ALL SELECT 'fields.' || key FROM jsonb_object_keys(OLD.fields || NEW.fields) key
            WHERE (NEW.fields -> key)::text IS DISTINCT FROM (OLD.fields -> key)::text
        )
    );
    RETURN NULL;
END $$;
CREATE TRIGGER keep_version AFTER UPDATE OF title, description, fields, score ON entities_entity FOR EACH ROW
    WHEN ((NEW.title, NEW.description, NEW.fields::text, NEW.score) IS DISTINCT FROM (OLD.title, OLD.description, OLD.fields::text, OLD.score))
    EXECUTE FUNCTION latchkey_private.keep_version();
