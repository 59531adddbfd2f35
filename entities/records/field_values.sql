-- Every field's values in order, for sorting by one and for finding part of one. `access/shortcuts.sql` judges what these find.

-- An entry of an index holds 2,700 bytes, and JSON is stored in up to four times the length of its text.
-- So an empty object stands for a long value, or any under a long key, and that is read from its item.
CREATE FUNCTION latchkey_private.values_in(fields jsonb) RETURNS TABLE (key text, value jsonb) LANGUAGE sql IMMUTABLE
BEGIN ATOMIC
    SELECT left(key, 101), CASE WHEN length(key) <= 100 AND octet_length(value::text) <= 400 THEN value ELSE '{}' END
    FROM jsonb_each(CASE WHEN jsonb_typeof(fields) = 'object' THEN fields END);
END;

CREATE VIEW latchkey_private.present_values AS
    SELECT type_id, key COLLATE "C" AS field, value, updated_at, id FROM entities_entity, latchkey_private.values_in(fields);

-- It is only a copy, so it is made afresh with these files and is in no backup.
CREATE TABLE latchkey_private.field_values AS TABLE latchkey_private.present_values;
CREATE INDEX field_values_in_order ON latchkey_private.field_values (type_id, field, value, updated_at, id);
-- It has no primary key. Without an identity, logical replication of the database would make every edit fail.
ALTER TABLE latchkey_private.field_values ENABLE ROW LEVEL SECURITY, REPLICA IDENTITY FULL;
ANALYZE latchkey_private.field_values;

CREATE FUNCTION latchkey_private.copy_new_values() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    INSERT INTO latchkey_private.field_values SELECT type_id, key, value, updated_at, id FROM added, latchkey_private.values_in(fields);
    RETURN NULL;
END $$;
CREATE TRIGGER copy_new_values AFTER INSERT ON entities_entity REFERENCING NEW TABLE AS added
    FOR EACH STATEMENT EXECUTE FUNCTION latchkey_private.copy_new_values();

CREATE FUNCTION latchkey_private.keep_values_copied() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
DECLARE
    was record;
BEGIN
    FOR was IN SELECT * FROM latchkey_private.values_in(OLD.fields) LOOP
        DELETE FROM latchkey_private.field_values
        WHERE (type_id, field, value, updated_at, id) = (OLD.type_id, was.key, was.value, OLD.updated_at, OLD.id);
    END LOOP;
    INSERT INTO latchkey_private.field_values SELECT NEW.type_id, key, value, NEW.updated_at, NEW.id FROM latchkey_private.values_in(NEW.fields);
    RETURN NULL;
END $$;
CREATE TRIGGER keep_values_copied AFTER UPDATE OF type_id, fields, updated_at OR DELETE ON entities_entity
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.keep_values_copied();

-- The items whose value the index lacks. Null if they are so many that it is quicker to read all items through.
CREATE FUNCTION latchkey_private.with_long_values(types uuid[], key text) RETURNS uuid[] LANGUAGE plpgsql STABLE AS $$
DECLARE
    too_many constant integer := 25000;
    ids uuid[] := ARRAY(
        SELECT id FROM latchkey_private.field_values WHERE type_id = ANY (types) AND field = left(key, 101) AND value = '{}' LIMIT too_many
    );
BEGIN
    RETURN CASE WHEN cardinality(ids) < too_many THEN ids END;
END $$;

-- From the items themselves. Null `among` is all of them, which IS TRUE has read in the table's own order, the quickest.
-- The sub-select hides the size of `among`. The planner would otherwise read the whole table for a few thousand items.
CREATE FUNCTION latchkey_private.values_of(types uuid[], among uuid[], key text) RETURNS TABLE (value jsonb, updated_at timestamptz, id uuid)
LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT fields -> key, updated_at, id FROM entities_entity
    WHERE (type_id = ANY (types)) IS TRUE AND (among IS NULL OR id = ANY (ARRAY(SELECT unnest(among)))) AND fields -> key IS NOT NULL;
END;

CREATE FUNCTION latchkey_private.short_values(type uuid, key text) RETURNS TABLE (value jsonb, updated_at timestamptz, id uuid)
LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT value, updated_at, id FROM latchkey_private.field_values WHERE type_id = type AND field = key AND value <> '{}';
END;

-- Equal values come newest first in both orders. So the lowest are read up to the last value, and that one from its end.
CREATE FUNCTION latchkey_private.first_short_values(type uuid, key text, is_descending boolean, most integer)
RETURNS TABLE (value jsonb, updated_at timestamptz, id uuid) LANGUAGE plpgsql STABLE PARALLEL SAFE SET enable_sort = off AS $$
#variable_conflict use_column
DECLARE
    edge jsonb := (SELECT value FROM latchkey_private.short_values(type, key) WHERE NOT is_descending ORDER BY value OFFSET most LIMIT 1);
BEGIN
    IF edge IS NULL THEN
        RETURN QUERY SELECT * FROM latchkey_private.short_values(type, key) ORDER BY 1 DESC, 2 DESC, 3 DESC LIMIT most;
    ELSE
        RETURN QUERY SELECT * FROM latchkey_private.short_values(type, key) WHERE value < edge
        UNION ALL (SELECT * FROM latchkey_private.short_values(type, key) WHERE value = edge ORDER BY 2 DESC, 3 DESC LIMIT most);
    END IF;
END $$;

-- These two are functions of their own because PostgreSQL gives only one core to a statement that asks the rule.
-- `among`, if not null, is all that the caller can read. It spares a look at other items, and is no check.
CREATE FUNCTION latchkey_private.first_by_field(types uuid[], among uuid[], key text, is_descending boolean, most integer)
RETURNS SETOF uuid LANGUAGE plpgsql STABLE SET plan_cache_mode = force_custom_plan AS $$
DECLARE
    long uuid[] := latchkey_private.with_long_values(types, key);
BEGIN
    RETURN QUERY SELECT id FROM (
        SELECT * FROM latchkey_private.values_of(types, coalesce(long, among), key)
        UNION ALL
        SELECT short.* FROM unnest(types) type, latchkey_private.first_short_values(type, key, is_descending, most) short WHERE long IS NOT NULL
    ) valued
    ORDER BY CASE WHEN is_descending THEN value END DESC, CASE WHEN NOT is_descending THEN value END, updated_at DESC, id DESC
    LIMIT most;
END $$;

CREATE FUNCTION latchkey_private.containing(types uuid[], workspace uuid, among uuid[], key text, part text, most integer)
RETURNS SETOF uuid LANGUAGE plpgsql STABLE SET plan_cache_mode = force_custom_plan AS $$
DECLARE
    to_read uuid[] := coalesce(among, latchkey_private.with_long_values(types, key));
BEGIN
    RETURN QUERY SELECT id FROM (
        SELECT * FROM latchkey_private.values_of(types, to_read, key)
        UNION ALL
        SELECT value, updated_at, id FROM latchkey_private.field_values
        WHERE type_id = ANY (types) AND field = key AND value <> '{}' AND among IS NULL AND to_read IS NOT NULL
    ) valued
    WHERE sign(strpos(upper(value #>> '{}'), upper(part))) = 1 -- given `> 0`, the planner expects a quick end, and uses one core
      AND (workspace IS NULL OR (SELECT workspace_id FROM entities_entity WHERE id = valued.id) = workspace)
    LIMIT most;
END $$;
