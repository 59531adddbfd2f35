GRANT SELECT, INSERT, DELETE, UPDATE (permission_id, expires_at, granted_by_id)
    ON entities_usergrant, entities_teamgrant TO :web;
CREATE POLICY read ON entities_usergrant FOR SELECT USING (
    tenant_id = (SELECT latchkey.tenant_id()) AND (
        user_id = (SELECT latchkey.user_id()) AND latchkey.unexpired(expires_at)
        OR latchkey.can(content_object_id, 'share')
    )
);
CREATE POLICY add ON entities_usergrant FOR INSERT WITH CHECK (
    user_id <> (SELECT latchkey.user_id())
    AND latchkey.can_grant(content_object_id, latchkey.rank_of_permission(permission_id))
);
CREATE POLICY change ON entities_usergrant FOR UPDATE USING (
    user_id <> (SELECT latchkey.user_id())
    AND latchkey.can_grant(content_object_id, latchkey.rank_of_permission(permission_id))
);
CREATE POLICY remove ON entities_usergrant FOR DELETE USING (
    latchkey.can_grant(content_object_id, latchkey.rank_of_permission(permission_id))
);

CREATE POLICY leave ON entities_usergrant FOR DELETE USING (
    tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.within_limit('entities.own.share')) AND user_id = (SELECT latchkey.user_id())
);

CREATE POLICY read ON entities_teamgrant FOR SELECT USING (
    tenant_id = (SELECT latchkey.tenant_id()) AND (
        group_id IN (SELECT team_id FROM accounts_teammember WHERE user_id = (SELECT latchkey.user_id()))
            AND latchkey.unexpired(expires_at)
        OR latchkey.can(content_object_id, 'share')
    )
);
CREATE POLICY add ON entities_teamgrant FOR INSERT WITH CHECK (
    latchkey.can_grant(content_object_id, latchkey.rank_of_permission(permission_id))
    AND NOT latchkey.prolongs_own_access(content_object_id, group_id, permission_id, expires_at)
);
CREATE POLICY change ON entities_teamgrant FOR UPDATE
    USING (latchkey.can_grant(content_object_id, latchkey.rank_of_permission(permission_id)))
    WITH CHECK (
        latchkey.can_grant(content_object_id, latchkey.rank_of_permission(permission_id))
        AND NOT latchkey.prolongs_own_access(content_object_id, group_id, permission_id, expires_at)
    );
CREATE POLICY remove ON entities_teamgrant FOR DELETE
    USING (latchkey.can_grant(content_object_id, latchkey.rank_of_permission(permission_id)));

GRANT SELECT, INSERT, DELETE, UPDATE (role, expires_at, granted_by_id) ON entities_pendingshare TO :web;
CREATE POLICY sharers ON entities_pendingshare
    USING (tenant_id = (SELECT latchkey.tenant_id()) AND latchkey.can(entity_id, 'share'))
    WITH CHECK (
        latchkey.can(entity_id, 'share') AND latchkey.rank_of_role(role) < 4 AND granted_by_id = (SELECT latchkey.user_id())
    );

-- Private means owners alone. The read policy relies on it, so the database keeps it true.
CREATE FUNCTION latchkey_private.keep_private_to_owners() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    item uuid := to_jsonb(NEW) ->> TG_ARGV[0];
BEGIN
    -- The lock makes a new share and a move to private wait for each other.
    IF (SELECT visibility FROM entities_entity WHERE id = item FOR SHARE) = 'private' AND EXISTS (
        SELECT FROM entities_usergrant WHERE content_object_id = item AND latchkey.rank_of_permission(permission_id) < 4
        UNION ALL
        SELECT FROM entities_teamgrant WHERE content_object_id = item AND latchkey.rank_of_permission(permission_id) < 4
        UNION ALL
        SELECT FROM entities_pendingshare WHERE entity_id = item
    ) THEN
        RAISE check_violation USING MESSAGE = 'A private item is shared with owners alone.';
    END IF;
    RETURN NULL;
END $$;
CREATE TRIGGER keep_private_to_owners AFTER UPDATE OF visibility ON entities_entity
    FOR EACH ROW WHEN (NEW.visibility = 'private') EXECUTE FUNCTION latchkey_private.keep_private_to_owners('id');
CREATE TRIGGER keep_private_to_owners
    AFTER INSERT OR UPDATE OF content_object_id, user_id, permission_id, expires_at ON entities_usergrant
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.keep_private_to_owners('content_object_id');
CREATE TRIGGER keep_private_to_owners
    AFTER INSERT OR UPDATE OF content_object_id, group_id, permission_id, expires_at ON entities_teamgrant
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.keep_private_to_owners('content_object_id');
CREATE TRIGGER keep_private_to_owners AFTER INSERT ON entities_pendingshare
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.keep_private_to_owners('entity_id');

-- Each share carries its item's type and time of change, so that a page of someone's shares is one short index scan.
-- It also says what the item holds, so that their folders are found among them.

CREATE FUNCTION latchkey_private.copy_item_order() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    -- The lock makes a new share and an edit wait for each other, so neither misses the other.
    SELECT type_id, updated_at, held_types INTO NEW.item_type_id, NEW.item_updated_at, NEW.item_held_types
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
    UPDATE entities_usergrant SET item_type_id = NEW.type_id, item_updated_at = NEW.updated_at, item_held_types = NEW.held_types
    WHERE content_object_id = NEW.id;
    UPDATE entities_teamgrant SET item_type_id = NEW.type_id, item_updated_at = NEW.updated_at, item_held_types = NEW.held_types
    WHERE content_object_id = NEW.id;
    RETURN NULL;
END $$;
CREATE TRIGGER reorder_shares AFTER UPDATE OF type_id, updated_at, held_types ON entities_entity FOR EACH ROW
    WHEN ((NEW.type_id, NEW.updated_at, NEW.held_types) IS DISTINCT FROM (OLD.type_id, OLD.updated_at, OLD.held_types))
    EXECUTE FUNCTION latchkey_private.reorder_shares();

-- Triggers are absent while migrations run.
UPDATE entities_usergrant SET item_type_id = item.type_id, item_updated_at = item.updated_at FROM entities_entity item
WHERE item.id = content_object_id AND (item_type_id, item_updated_at) IS DISTINCT FROM (item.type_id, item.updated_at);
UPDATE entities_teamgrant SET item_type_id = item.type_id, item_updated_at = item.updated_at FROM entities_entity item
WHERE item.id = content_object_id AND (item_type_id, item_updated_at) IS DISTINCT FROM (item.type_id, item.updated_at);
