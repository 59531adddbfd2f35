-- The rule hides a trashed item from everyone, its owner too. Only definer functions reach it.

-- Returns what they were, or NULL if there were none.
CREATE FUNCTION latchkey_private.end_shares(item uuid) RETURNS jsonb
LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    ended jsonb;
BEGIN
    PERFORM latchkey_private.log_share_ending(share) FROM latchkey_private.all_shares share WHERE entity_id = item;
    SELECT jsonb_agg(jsonb_build_object(
        'user_id', user_id, 'team_id', team_id, 'expires_at', expires_at, 'role', role,
        'email', CASE WHEN user_id IS NULL THEN email END
    )) INTO ended FROM latchkey_private.all_shares WHERE entity_id = item;
    DELETE FROM entities_pendingshare WHERE entity_id = item;
    DELETE FROM entities_usergrant WHERE content_object_id = item;
    DELETE FROM entities_teamgrant WHERE content_object_id = item;
    RETURN ended;
END $$;

-- Returns its owner's address.
CREATE FUNCTION latchkey.trash_item(wanted uuid) RETURNS text
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    item entities_entity;
    waiting jsonb;
BEGIN
    SELECT * INTO item FROM entities_entity WHERE id = wanted AND latchkey.can(id, 'delete') FOR NO KEY UPDATE;
    IF NOT FOUND THEN
        RAISE insufficient_privilege;
    END IF;
    PERFORM latchkey_private.log_for_link(link, 'link.revoked', NULL, '{"status": "revoked"}')
    FROM entities_link link WHERE entity_id = wanted AND revoked_at IS NULL;
    UPDATE entities_link SET revoked_at = latchkey.clock() WHERE entity_id = wanted AND revoked_at IS NULL;
    waiting := latchkey_private.end_shares(wanted);
    IF item.visibility = 'public' THEN
        PERFORM latchkey_private.change_visibility(item, CASE
            WHEN item.visibility_before_public = 'private' AND waiting IS NOT NULL THEN 'shared' ELSE item.visibility_before_public
        END);
    END IF;
    UPDATE entities_entity SET trashed_at = latchkey.clock(), trashed_shares = waiting WHERE id = wanted;
    RETURN (SELECT email FROM accounts_user WHERE id = item.owner_id);
END $$;

-- For the job worker, which has no principal. It goes by the database's clock alone, which a caller cannot move.
CREATE FUNCTION latchkey.purge_old_trash() RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    item record;
BEGIN
    FOR item IN DELETE FROM entities_entity WHERE trashed_at <= now() - interval '720 hours' RETURNING id, tenant_id LOOP
        PERFORM latchkey_private.log(item.tenant_id, 'item.purged', item.id, '{}', NULL, NULL);
    END LOOP;
END $$;
