-- The rule hides a trashed item from everyone, its owner too. These few functions are the only way to it.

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
    UPDATE sharing_sharerequest SET status = 'withdrawn' WHERE entity_id = wanted AND status = 'pending';
    UPDATE sharing_accessrequest SET status = 'withdrawn' WHERE entity_id = wanted AND status = 'pending';
    waiting := latchkey_private.end_shares(wanted);
    IF item.visibility = 'public' THEN
        PERFORM latchkey_private.change_visibility(item, CASE
            WHEN item.visibility_before_public = 'private' AND waiting IS NOT NULL THEN 'shared' ELSE item.visibility_before_public
        END);
    END IF;
    UPDATE entities_entity SET trashed_at = latchkey.clock(), trashed_shares = waiting WHERE id = wanted;
    RETURN (SELECT email FROM accounts_user WHERE id = item.owner_id);
END $$;

-- An owner keeps theirs whatever their role has become. Admins stand in for an owner who cannot sign in.
CREATE VIEW latchkey_private.own_trash AS
    SELECT * FROM entities_entity
    WHERE trashed_at > latchkey.clock() - interval '720 hours' AND tenant_id = (SELECT latchkey.tenant_id())
      AND latchkey.within_limit('entities.own.delete') AND (
        owner_id = latchkey.user_id() AND latchkey.has('entities.own.read')
        OR visibility = 'tenant' AND latchkey.has('entities.team.delete', workspace_id)
            AND owner_id IN (SELECT id FROM accounts_user WHERE is_agent OR NOT is_active)
    );

CREATE FUNCTION latchkey.trash(skip integer, most integer)
RETURNS TABLE (id uuid, title text, type_slug text, type_name text, trashed_at timestamptz)
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT item.id, item.title, type.slug, type.name, item.trashed_at
    FROM latchkey_private.own_trash item JOIN entities_entitytype type ON type.id = item.type_id
    ORDER BY item.trashed_at DESC, item.id OFFSET skip LIMIT most;
END;

-- Returns the shares that it had, for the caller to give again under today's rules; NULL if there is no such item.
CREATE FUNCTION latchkey.restore_item(wanted uuid) RETURNS jsonb
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    waiting jsonb;
BEGIN
    SELECT coalesce(trashed_shares, '[]') INTO waiting FROM latchkey_private.own_trash WHERE id = wanted FOR NO KEY UPDATE;
    IF FOUND THEN
        UPDATE entities_entity SET trashed_at = NULL, trashed_shares = NULL WHERE id = wanted;
        PERFORM latchkey_private.log(latchkey.tenant_id(), 'item.restored', wanted, '{}', NULL, NULL);
    END IF;
    RETURN (
        SELECT coalesce(jsonb_agg(share || jsonb_build_object('is_confined', EXISTS (
            SELECT FROM accounts_membership JOIN accounts_user account ON account.id = user_id
            WHERE confined_to = wanted AND (share ->> 'user_id' = account.id::text OR share ->> 'email' = account.email)
            UNION ALL
            SELECT FROM accounts_invitation
            WHERE view_id = wanted AND share ->> 'email' = email AND accepted_at IS NULL AND withdrawn_at IS NULL
        ))), '[]')
        FROM jsonb_array_elements(waiting) share HAVING waiting IS NOT NULL
    );
END $$;

CREATE FUNCTION latchkey.purge_item(wanted uuid) RETURNS boolean
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    PERFORM latchkey_private.log(tenant_id, 'item.purged', id, '{}', NULL, NULL)
    FROM (SELECT id, tenant_id FROM latchkey_private.own_trash
          WHERE id = wanted AND latchkey.has('entities.own.delete', workspace_id) FOR UPDATE) item;
    IF FOUND THEN
        DELETE FROM entities_entity WHERE id = wanted;
    END IF;
    RETURN FOUND;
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
