-- An owner keeps theirs whatever their role has become. Admins stand in for an owner who cannot sign in.
CREATE VIEW latchkey_private.own_trash AS
    SELECT * FROM entities_entity
    WHERE trashed_at > latchkey.clock() - interval '720 hours' AND tenant_id = (SELECT latchkey.tenant_id())
      AND (SELECT latchkey.within_limit('entities.own.delete')) AND (
        owner_id = (SELECT latchkey.user_id()) AND (SELECT latchkey.has('entities.own.read'))
        OR visibility = 'tenant' AND latchkey.has('entities.team.delete', workspace_id)
            AND owner_id IN (SELECT id FROM accounts_user WHERE is_agent OR NOT is_active)
    );

CREATE FUNCTION latchkey.trash(skip integer, most integer)
RETURNS TABLE (id uuid, title text, type_slug text, type_name text, trashed_at timestamptz)
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT item.id, item.title, type.slug, type.name, item.trashed_at
    FROM latchkey_private.own_trash item JOIN entities_entitytype type ON type.id = item.type_id
    -- What went with a folder comes back with it. NOT IN is hashed, even if the statistics predate a large deletion.
    WHERE item.parent_id IS NULL
       OR (item.parent_id, item.trashed_at) NOT IN (SELECT id, trashed_at FROM latchkey_private.own_trash WHERE held_types IS NOT NULL)
    ORDER BY item.trashed_at DESC, item.id OFFSET skip LIMIT most;
END;

-- The shares that an item had, for the caller to give again under today's rules.
CREATE FUNCTION latchkey_private.shares_waiting(item entities_entity) RETURNS jsonb LANGUAGE sql STABLE
RETURN (
    SELECT coalesce(jsonb_agg(share || jsonb_build_object('item_id', (item).id, 'owner_id', (item).owner_id, 'is_confined', EXISTS (
        SELECT FROM accounts_membership JOIN accounts_user account ON account.id = user_id
        WHERE confined_to = (item).id AND (share ->> 'user_id' = account.id::text OR share ->> 'email' = account.email)
        UNION ALL
        SELECT FROM accounts_invitation
        WHERE view_id = (item).id AND share ->> 'email' = email AND accepted_at IS NULL AND withdrawn_at IS NULL
    ))), '[]')
    FROM jsonb_array_elements((item).trashed_shares) share
);

-- Whether an outsider or a link reaches the item that did not at that instant, or a link shows more inside it.
CREATE FUNCTION latchkey_private.has_new_outsiders(item uuid, since timestamptz) RETURNS boolean
LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    PERFORM set_config('latchkey.past', since::text, true);
    RETURN EXISTS (
            SELECT FROM latchkey_private.by_link(item) link LEFT JOIN latchkey_past.by_link(item) was USING (id)
            WHERE was.id IS NULL OR NOT link.upload_only AND (was.upload_only OR link.include_files > was.include_files)
        )
        OR EXISTS (
            SELECT FROM latchkey_private.named WHERE item_id = item AND latchkey_private.is_outsider(user_id, latchkey.tenant_id())
              AND NOT latchkey_past.allows(item, 'read', user_id)
        )
        OR EXISTS (
            SELECT FROM latchkey_private.sources_under(item) source JOIN entities_pendingshare share ON share.entity_id = source.id
            WHERE NOT is_held_back AND share.created_at > since
        )
        OR EXISTS (
            SELECT FROM latchkey_private.sources_under(item) source JOIN entities_link link ON link.entity_id = source.id
            WHERE NOT is_held_back AND link.paused AND link.revoked_at IS NULL AND link.created_at > since
        );
END $$;

-- With all that went into the trash with it. It returns to its parent if the caller could put it there now, and is held
-- back from outsiders if that would be a new way out. Returns `shares_waiting` of them all; NULL if there is no such item.
CREATE FUNCTION latchkey.restore_item(wanted uuid) RETURNS jsonb
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    item entities_entity;
    part entities_entity;
    waiting jsonb[] := '{}';
    goes_back boolean;
BEGIN
    PERFORM latchkey.lock_tree(latchkey.tenant_id());
    SELECT * INTO item FROM latchkey_private.own_trash WHERE id = wanted FOR NO KEY UPDATE;
    IF NOT FOUND THEN
        RETURN NULL;
    END IF;
    goes_back := EXISTS (
        SELECT FROM entities_entity WHERE id = item.parent_id AND workspace_id IS NOT DISTINCT FROM item.workspace_id
          AND latchkey.can(id, 'update') AND latchkey_private.fits_under(wanted, id, item.trashed_at)
    );
    IF goes_back AND (latchkey_private.has_new_outsiders(item.parent_id, item.trashed_at) OR latchkey.reaches_outside(item.parent_id) AND EXISTS (
        SELECT FROM latchkey_private.below(wanted, item.trashed_at) JOIN entities_entity USING (id)
        WHERE latchkey_private.sharing_mode(tenant_id, workspace_id, type_id) <> 'allowed'
    )) THEN
        UPDATE entities_entity SET held_back = true WHERE id = wanted;
    ELSIF NOT goes_back AND item.parent_id IS NOT NULL THEN
        UPDATE entities_entity SET parent_id = NULL WHERE id = wanted;
    END IF;
    FOR part IN SELECT entity.* FROM latchkey_private.below(wanted, item.trashed_at) JOIN entities_entity entity USING (id) ORDER BY depth LOOP
        UPDATE entities_entity SET trashed_at = NULL, trashed_shares = NULL WHERE id = part.id;
        PERFORM latchkey_private.log(part.tenant_id, 'item.restored', part.id, '{}', NULL, NULL);
        IF part.trashed_shares IS NOT NULL THEN
            waiting := array_append(waiting, latchkey_private.shares_waiting(part));
        END IF;
    END LOOP;
    RETURN jsonb_path_query_array(to_jsonb(waiting), '$[*][*]');
END $$;

-- With those of the caller's own items that went into the trash with it.
CREATE FUNCTION latchkey.purge_item(wanted uuid) RETURNS boolean
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    trashed timestamptz;
    going uuid[] := ARRAY[wanted];
    parents uuid[] := going;
BEGIN
    SELECT trashed_at INTO trashed FROM latchkey_private.own_trash
    WHERE id = wanted AND latchkey.has('entities.own.delete', workspace_id) FOR UPDATE;
    IF NOT FOUND THEN
        RETURN false;
    END IF;
    -- A level at a time. A join for each item would read the whole trash if the statistics predate the deletion.
    WHILE parents IS NOT NULL LOOP
        SELECT going || array_agg(id), array_agg(id) FILTER (WHERE held_types IS NOT NULL) INTO going, parents
        FROM latchkey_private.own_trash WHERE parent_id = ANY (parents) AND trashed_at = trashed;
    END LOOP;
    PERFORM latchkey_private.log(latchkey.tenant_id(), 'item.purged', id, '{}', NULL, NULL) FROM unnest(going) id;
    DELETE FROM entities_entity WHERE id = ANY (going);
    RETURN true;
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
