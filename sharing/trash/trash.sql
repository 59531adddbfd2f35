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

CREATE FUNCTION latchkey_private.withdraw_requests() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    UPDATE sharing_sharerequest SET status = 'withdrawn' WHERE entity_id = NEW.id AND status = 'pending';
    UPDATE sharing_accessrequest SET status = 'withdrawn' WHERE entity_id = NEW.id AND status = 'pending';
    RETURN NULL;
END $$;
CREATE TRIGGER withdraw_requests AFTER UPDATE OF trashed_at ON entities_entity
    FOR EACH ROW WHEN (NEW.trashed_at IS NOT NULL) EXECUTE FUNCTION latchkey_private.withdraw_requests();
