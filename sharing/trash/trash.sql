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

CREATE VIEW latchkey_private.share_roles AS
    SELECT latchkey.role_of_codename(codename) AS role, permission.id AS permission_id
    FROM auth_permission permission JOIN django_content_type model ON model.id = content_type_id WHERE app_label = 'entities';

CREATE TYPE latchkey_private.waiting_share AS (item_id uuid, owner_id uuid, user_id uuid, team_id uuid, email text, role text, expires_at timestamptz);

-- The shares that these items had as they went into the trash.
CREATE FUNCTION latchkey_private.shares_waiting(items uuid[]) RETURNS latchkey_private.waiting_share[] LANGUAGE sql STABLE
RETURN ARRAY(
    SELECT (item.id, owner_id, share.*)::latchkey_private.waiting_share FROM entities_entity item,
        jsonb_to_recordset(trashed_shares) share (user_id uuid, team_id uuid, email text, role text, expires_at timestamptz)
    WHERE item.id = ANY (items)
);

-- Gives back, in each owner's name, what that owner could give a colleague or a team of colleagues today. Returns the rest.
-- Whoever has joined since the items were trashed had left in between, which ended their shares.
CREATE FUNCTION latchkey_private.share_again(shares latchkey_private.waiting_share[], trashed timestamptz)
RETURNS latchkey_private.waiting_share[] LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    tenant uuid := latchkey.tenant_id();
    items uuid[] := ARRAY(SELECT DISTINCT item_id FROM unnest(shares));
    due latchkey_private.waiting_share[];
BEGIN
    due := ARRAY(
        WITH member AS MATERIALIZED (
            SELECT user_id, is_outsider, is_active AND NOT is_agent AND membership.created_at <= trashed AS is_present
            FROM accounts_membership membership
            JOIN accounts_role role ON role.slug = role_id JOIN accounts_user account ON account.id = user_id WHERE tenant_id = tenant
        ), grantee AS (
            SELECT user_id FROM member WHERE is_present AND NOT is_outsider
            UNION ALL
            SELECT id FROM accounts_team WHERE tenant_id = tenant AND id NOT IN (
                SELECT team_id FROM accounts_teammember WHERE tenant_id = tenant AND user_id IN (SELECT user_id FROM member WHERE is_outsider)
            )
        ), managed AS ( -- an owner manages all of one type in one workspace or none
            SELECT unnest(ids) FROM (
                SELECT array_agg(id) AS ids, owner_id FROM entities_entity WHERE id = ANY (items) GROUP BY owner_id, workspace_id, type_id OFFSET 0
            ) alike WHERE latchkey.within_limit('entities.own.share') AND latchkey_private.allows(ids[1], 'manage', owner_id)
              AND 'members.team.read' = ANY (latchkey_private.permissions_of(owner_id, tenant, NULL))
        )
        SELECT share FROM unnest(shares) share
        WHERE latchkey.unexpired(expires_at) AND user_id IS DISTINCT FROM owner_id
          AND (item_id IN (TABLE managed) AND coalesce(user_id, team_id) IN (TABLE grantee)) IS TRUE -- hashed, whatever the estimates
    );
    INSERT INTO entities_usergrant (id, created_at, tenant_id, content_object_id, user_id, permission_id, granted_by_id, expires_at)
    SELECT gen_random_uuid(), latchkey.clock(), tenant, item_id, user_id, permission_id, owner_id, expires_at
    FROM unnest(due) JOIN latchkey_private.share_roles USING (role) WHERE user_id IS NOT NULL;
    INSERT INTO entities_teamgrant (id, created_at, tenant_id, content_object_id, group_id, permission_id, granted_by_id, expires_at)
    SELECT gen_random_uuid(), latchkey.clock(), tenant, item_id, team_id, permission_id, owner_id, expires_at
    FROM unnest(due) JOIN latchkey_private.share_roles USING (role) WHERE team_id IS NOT NULL;
    PERFORM latchkey_private.log_all(array_agg((
        tenant, 'share.added', entity_id, latchkey_private.grantee_of(share), NULL, jsonb_build_object('role', role, 'expiresAt', expires_at)
    )::latchkey_private.log_entry), owner_id)
    FROM latchkey_private.all_shares share JOIN entities_entity item ON item.id = entity_id WHERE entity_id = ANY (items) GROUP BY owner_id;
    RETURN ARRAY(SELECT unnest(shares) EXCEPT SELECT unnest(due));
END $$;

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
-- back from outsiders if that would be a new way out. Returns the shares that are not back; NULL if there is no such item.
CREATE FUNCTION latchkey.restore_item(wanted uuid) RETURNS jsonb
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    item entities_entity;
    batch uuid[];
    waiting latchkey_private.waiting_share[];
    not_back latchkey_private.waiting_share[] := '{}';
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
    FOR batch IN SELECT ids FROM latchkey_private.batches_below(wanted, item.trashed_at) ORDER BY depth LOOP
        waiting := latchkey_private.shares_waiting(batch);
        UPDATE entities_entity SET trashed_at = NULL, trashed_shares = NULL WHERE id = ANY (batch);
        PERFORM latchkey_private.log_all(array_agg((item.tenant_id, 'item.restored', id, '{}', NULL, NULL)::latchkey_private.log_entry))
        FROM unnest(batch) id;
        IF waiting <> '{}' THEN
            not_back := not_back || latchkey_private.share_again(waiting, item.trashed_at);
        END IF;
    END LOOP;
    RETURN (
        SELECT coalesce(jsonb_agg(to_jsonb(share) || jsonb_build_object('is_confined', (item_id, coalesce(user_id::text, email)) IN (
            SELECT confined_to, unnest(ARRAY[account.id::text, account.email]) FROM accounts_membership membership
            JOIN accounts_user account ON account.id = membership.user_id WHERE tenant_id = item.tenant_id AND confined_to IS NOT NULL
            UNION ALL
            SELECT view_id, sent.email FROM accounts_invitation sent
            WHERE tenant_id = item.tenant_id AND view_id IS NOT NULL AND accepted_at IS NULL AND withdrawn_at IS NULL
        ) IS TRUE)), '[]') FROM unnest(not_back) share
    );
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
