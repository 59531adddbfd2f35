-- The rule hides a trashed item from everyone, its owner too. Only definer functions reach it.

-- Returns what they were, or NULL if there were none.
CREATE FUNCTION latchkey_private.end_shares(item uuid) RETURNS jsonb
LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    ended jsonb;
BEGIN
    IF NOT EXISTS (SELECT FROM latchkey_private.all_shares WHERE entity_id = item) THEN
        RETURN NULL;
    END IF;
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

CREATE FUNCTION latchkey_private.put_in_trash(wanted uuid) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    item entities_entity;
    waiting jsonb;
BEGIN
    SELECT * INTO item FROM entities_entity WHERE id = wanted FOR NO KEY UPDATE;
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
END $$;

-- Returns its owner's address. Its contents must have gone first.
CREATE FUNCTION latchkey.trash_item(wanted uuid) RETURNS text
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    PERFORM FROM entities_entity WHERE id = wanted AND latchkey.can(id, 'delete') FOR NO KEY UPDATE;
    IF NOT FOUND OR EXISTS (SELECT FROM entities_entity WHERE parent_id = wanted AND trashed_at IS NULL) THEN
        RAISE insufficient_privilege;
    END IF;
    PERFORM latchkey_private.put_in_trash(wanted);
    RETURN (SELECT email FROM accounts_user WHERE id = (SELECT owner_id FROM entities_entity WHERE id = wanted));
END $$;

-- Trashes what the caller may delete inside an item, and takes the rest out. Returns whom to tell, for the mail alone.
CREATE FUNCTION latchkey.trash_contents(wanted uuid) RETURNS TABLE (owner_email text, title text, is_trashed boolean)
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    going uuid[];
    staying uuid[];
    item record;
BEGIN
    IF NOT latchkey.can(wanted, 'delete') THEN
        RAISE insufficient_privilege;
    END IF;
    PERFORM latchkey.lock_tree(latchkey.tenant_id());
    WITH RECURSIVE tree (id, depth, goes) AS (
        SELECT wanted, 0, true
        UNION ALL
        SELECT child.id, depth + 1, latchkey.can(child.id, 'delete')
        FROM tree, LATERAL (SELECT id FROM entities_entity WHERE parent_id = tree.id AND trashed_at IS NULL OFFSET 0) child WHERE goes
    )
    SELECT coalesce(array_agg(id ORDER BY depth DESC) FILTER (WHERE goes), '{}'), coalesce(array_agg(id) FILTER (WHERE NOT goes), '{}')
    INTO going, staying FROM tree WHERE depth > 0;
    RETURN QUERY SELECT *, false FROM latchkey_private.take_out(staying);
    FOR item IN SELECT entity.* FROM unnest(going) WITH ORDINALITY each (id) JOIN entities_entity entity USING (id) ORDER BY ordinality LOOP
        PERFORM latchkey_private.log(item.tenant_id, 'item.deleted', item.id, '{}', jsonb_build_object('visibility', item.visibility), NULL);
        PERFORM latchkey_private.put_in_trash(item.id);
        RETURN QUERY SELECT email::text, item.title::text, true FROM accounts_user WHERE id = item.owner_id AND id <> latchkey.user_id();
    END LOOP;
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
