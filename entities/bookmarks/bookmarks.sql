GRANT SELECT, INSERT, DELETE ON entities_favourite TO :web;
CREATE POLICY own ON entities_favourite USING (
    user_id = (SELECT latchkey.user_id())
    AND tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('bookmarks.own.manage'))
    AND EXISTS (SELECT FROM entities_entity WHERE id = entity_id OFFSET 0)
);

GRANT SELECT ON entities_recentview TO :web;
CREATE POLICY own ON entities_recentview FOR SELECT USING (
    user_id = (SELECT latchkey.user_id())
    AND tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('bookmarks.own.manage'))
    AND EXISTS (SELECT FROM entities_entity WHERE id = entity_id OFFSET 0)
);

-- A definer, so that it also trims the rows of items that the person can no longer read.
CREATE FUNCTION latchkey.note_view(item uuid, kept integer) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    person uuid := latchkey.user_id();
    tenant uuid := latchkey.tenant_id();
BEGIN
    IF tenant IS NULL OR NOT latchkey.has('bookmarks.own.manage') OR NOT latchkey.can(item, 'read') THEN
        RETURN;
    END IF;
    -- A page does not wait for this: not while the item is being deleted, nor while another tab notes the same view.
    PERFORM FROM entities_entity WHERE id = item FOR KEY SHARE SKIP LOCKED;
    IF NOT FOUND OR NOT pg_try_advisory_xact_lock(hashtextextended('view' || person || item, 0)) THEN
        RETURN;
    END IF;
    INSERT INTO entities_recentview (id, created_at, tenant_id, entity_id, user_id, viewed_at)
    VALUES (gen_random_uuid(), latchkey.clock(), tenant, item, person, latchkey.clock())
    ON CONFLICT (entity_id, user_id) DO UPDATE SET viewed_at = excluded.viewed_at;
    DELETE FROM entities_recentview WHERE id IN (
        SELECT id FROM entities_recentview WHERE id IN (
            SELECT id FROM entities_recentview WHERE user_id = person AND tenant_id = tenant
            ORDER BY viewed_at DESC OFFSET kept
        ) FOR UPDATE SKIP LOCKED
    );
END $$;
