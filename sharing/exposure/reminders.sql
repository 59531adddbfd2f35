-- `sharing_expiryreminder` stays closed: only this function touches it.

-- For the worker, which has no principal. Notes each share or link that was used in the last 30 days and ends in the
-- next 3, and says whom to tell of those not noted before. Ids only: the worker reads the rest as each owner.
CREATE FUNCTION latchkey.take_due_reminders() RETURNS TABLE (tenant uuid, person uuid, item uuid, subject uuid)
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    soon tstzrange := tstzrange(latchkey.clock(), latchkey.clock() + interval '3 days', '(]');
    lately timestamptz := latchkey.clock() - interval '30 days';
BEGIN
    IF latchkey.user_id() IS NOT NULL OR latchkey.claim('link_id') IS NOT NULL THEN
        RAISE insufficient_privilege USING MESSAGE = 'Only the worker sends reminders.';
    END IF;
    DELETE FROM sharing_expiryreminder WHERE expires_at < now();
    RETURN QUERY
    WITH due AS (
        SELECT tenant_id, entity_id, id, expires_at FROM entities_link link
        WHERE expires_at <@ soon AND latchkey_private.link_last_used(id) > lately AND latchkey_private.is_live(link)
        UNION
        SELECT (SELECT tenant_id FROM entities_entity WHERE id = item_id), coalesce(through, item_id), id, expires_at
        FROM latchkey_private.granted
        WHERE expires_at <@ soon AND latchkey_private.last_opened(item_id, user_id) > lately
          AND latchkey_private.allows(item_id, 'read', user_id)
    ), noted AS (
        INSERT INTO sharing_expiryreminder AS sent (id, created_at, tenant_id, entity_id, subject_id, expires_at)
        SELECT gen_random_uuid(), now(), due.* FROM due ORDER BY due.id
        ON CONFLICT (entity_id, subject_id) DO UPDATE SET expires_at = excluded.expires_at
            WHERE sent.expires_at <> excluded.expires_at
        RETURNING tenant_id, entity_id, subject_id
    )
    SELECT DISTINCT noted.tenant_id, user_id, noted.entity_id, noted.subject_id
    FROM noted JOIN latchkey_private.held ON item_id = noted.entity_id
    WHERE latchkey_private.allows(noted.entity_id, 'manage', user_id);
END $$;
