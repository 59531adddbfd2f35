-- Each share carries its item's type and time of change, so that a page of someone's shares is one short index scan.

CREATE FUNCTION latchkey_private.copy_item_order() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    -- The lock makes a new share and an edit wait for each other, so neither misses the other.
    SELECT type_id, updated_at INTO NEW.item_type_id, NEW.item_updated_at
    FROM entities_entity WHERE id = NEW.content_object_id AND trashed_at IS NULL FOR SHARE;
    IF NOT FOUND THEN
        -- Lists take a share as proof that its item is not in the trash. The error is the one that a policy gives.
        RAISE insufficient_privilege USING MESSAGE = format('new row violates row-level security policy for table "%s"', TG_TABLE_NAME);
    END IF;
    RETURN NEW;
END $$;
CREATE TRIGGER copy_item_order BEFORE INSERT OR UPDATE OF content_object_id ON entities_usergrant
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.copy_item_order();
CREATE TRIGGER copy_item_order BEFORE INSERT OR UPDATE OF content_object_id ON entities_teamgrant
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.copy_item_order();

CREATE FUNCTION latchkey_private.reorder_shares() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    UPDATE entities_usergrant SET item_type_id = NEW.type_id, item_updated_at = NEW.updated_at WHERE content_object_id = NEW.id;
    UPDATE entities_teamgrant SET item_type_id = NEW.type_id, item_updated_at = NEW.updated_at WHERE content_object_id = NEW.id;
    RETURN NULL;
END $$;
CREATE TRIGGER reorder_shares AFTER UPDATE OF type_id, updated_at ON entities_entity FOR EACH ROW
    WHEN ((NEW.type_id, NEW.updated_at) <> (OLD.type_id, OLD.updated_at))
    EXECUTE FUNCTION latchkey_private.reorder_shares();

-- Triggers are absent while migrations run.
UPDATE entities_usergrant SET item_type_id = item.type_id, item_updated_at = item.updated_at FROM entities_entity item
WHERE item.id = content_object_id AND (item_type_id, item_updated_at) IS DISTINCT FROM (item.type_id, item.updated_at);
UPDATE entities_teamgrant SET item_type_id = item.type_id, item_updated_at = item.updated_at FROM entities_entity item
WHERE item.id = content_object_id AND (item_type_id, item_updated_at) IS DISTINCT FROM (item.type_id, item.updated_at);
