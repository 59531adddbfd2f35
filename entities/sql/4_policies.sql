GRANT SELECT, INSERT, DELETE, UPDATE (name, fields) ON entities_entitytype TO :web;
CREATE POLICY read ON entities_entitytype FOR SELECT USING (
    tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('entity_types.team.read'))
    OR id IN (SELECT latchkey.types_in_reach())
);
CREATE POLICY write ON entities_entitytype USING (
    tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('entity_types.team.update'))
    AND slug NOT IN ('document', 'view', 'conversation')
);

CREATE FUNCTION latchkey_private.add_built_in_types(tenant uuid) RETURNS void
LANGUAGE sql SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    INSERT INTO entities_entitytype (id, created_at, tenant_id, slug, name, fields)
    SELECT gen_random_uuid(), now(), tenant, slug, initcap(slug), '[]'
    FROM unnest(ARRAY['document', 'view', 'conversation']) slug ON CONFLICT DO NOTHING;
END;
SELECT latchkey_private.add_built_in_types(id) FROM accounts_tenant;

CREATE FUNCTION latchkey_private.furnish_tenant() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    PERFORM latchkey_private.add_built_in_types(NEW.id);
    RETURN NULL;
END $$;
CREATE TRIGGER add_built_in_types AFTER INSERT ON accounts_tenant
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.furnish_tenant();

GRANT SELECT, INSERT, DELETE, UPDATE (
    title, slug, description, fields, score, version, content_version, updated_at,
    visibility, visibility_before_public, editors_can_share, workspace_id
) ON entities_entity TO :web;
-- The sub-selects are worked out once a statement, but for the shares, which take one index probe a row.
CREATE POLICY read ON entities_entity FOR SELECT USING (
    tenant_id = (SELECT latchkey.tenant_id()) AND trashed_at IS NULL AND (
        visibility IN ('tenant', 'public') AND (
            (SELECT latchkey.has('entities.team.read'))
            OR workspace_id IN (SELECT latchkey.workspaces_with('entities.team.read'))
        )
        OR (SELECT latchkey.has('entities.own.read')) AND (
            owner_id = (SELECT latchkey.user_id())
            OR EXISTS (SELECT FROM latchkey.my_shares WHERE entity_id = entities_entity.id)
        )
    ) AND NOT ((SELECT latchkey.may_be_shut_out()) AND latchkey.is_shut_out_of(workspace_id, type_id))
    OR id IN (SELECT latchkey.linked_items())
);
CREATE POLICY add ON entities_entity FOR INSERT WITH CHECK (
    tenant_id = (SELECT latchkey.tenant_id())
    AND owner_id = (SELECT latchkey.user_id()) AND trashed_at IS NULL AND trashed_shares IS NULL
    AND latchkey.has('entities.own.create', workspace_id)
);
CREATE POLICY change ON entities_entity FOR UPDATE USING (latchkey.can(id, 'update'));
CREATE POLICY remove ON entities_entity FOR DELETE USING (latchkey.can(id, 'delete'));

-- A policy cannot compare the old row with the new, so it cannot keep editors off these columns.
CREATE FUNCTION latchkey_private.guard_access_columns() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    IF row_security_active(TG_RELID) AND NOT latchkey.can(OLD.id, 'manage') THEN
        RAISE insufficient_privilege USING MESSAGE = 'Only an owner changes who can reach an item.';
    END IF;
    IF row_security_active(TG_RELID) AND NEW.workspace_id IS DISTINCT FROM OLD.workspace_id
        AND NOT latchkey.has('entities.own.create', NEW.workspace_id) THEN
        RAISE insufficient_privilege USING MESSAGE = 'An item moves only to where its owner could create it.';
    END IF;
    RETURN NEW;
END $$;
CREATE TRIGGER guard_access_columns
    BEFORE UPDATE OF visibility, visibility_before_public, editors_can_share, workspace_id, owner_id
    ON entities_entity FOR EACH ROW EXECUTE FUNCTION latchkey_private.guard_access_columns();

CREATE FUNCTION latchkey_private.move_version() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.version := OLD.version + 1;
    RETURN NEW;
END $$;
CREATE TRIGGER move_version BEFORE UPDATE OF visibility, editors_can_share, workspace_id ON entities_entity FOR EACH ROW
    WHEN ((NEW.visibility, NEW.editors_can_share, NEW.workspace_id) IS DISTINCT FROM (OLD.visibility, OLD.editors_can_share, OLD.workspace_id))
    EXECUTE FUNCTION latchkey_private.move_version();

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

-- What hangs on an item follows it by such an EXISTS. OFFSET 0 keeps it one probe a row: otherwise the planner also
-- works out, and may choose, reading every item that the caller can see.
GRANT SELECT, INSERT ON entities_formerslug TO :web;
CREATE POLICY read ON entities_formerslug FOR SELECT USING (
    tenant_id = (SELECT latchkey.tenant_id()) AND EXISTS (SELECT FROM entities_entity WHERE id = entity_id OFFSET 0)
);
CREATE POLICY add ON entities_formerslug FOR INSERT WITH CHECK (latchkey.can(entity_id, 'update'));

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

-- No DELETE, and no way back from revoked: a link ends for good and its row stays.
GRANT SELECT, INSERT, UPDATE (
    name, role, token_digest, encrypted_token, passcode_hash, allowed_emails, allow_download,
    expires_at, maker_id, suspended_at, revoked_at
) ON entities_link TO :web;
CREATE POLICY read ON entities_link FOR SELECT USING (
    id = (SELECT latchkey.link_id())
    OR tenant_id = (SELECT latchkey.tenant_id()) AND latchkey.can(entity_id, 'share')
);
CREATE POLICY add ON entities_link FOR INSERT WITH CHECK (
    maker_id = (SELECT latchkey.user_id())
    AND latchkey.rank_of_role(role) < 4
    AND latchkey.can(entity_id, CASE WHEN is_public THEN 'manage' ELSE 'share' END)
);
CREATE POLICY change ON entities_link FOR UPDATE
    USING (revoked_at IS NULL AND latchkey.can(entity_id, CASE WHEN is_public THEN 'manage' ELSE 'share' END))
    WITH CHECK (latchkey.rank_of_role(role) < 4);

-- An item's activity follows the item. Outsiders do not learn from it who else has access.
CREATE POLICY read_for_item ON accounts_auditevent FOR SELECT USING (
    -- Admins have a policy for the whole log, and are spared a look at each entry's item.
    tenant_id = (SELECT latchkey.tenant_id() WHERE NOT latchkey.has('audit.admin.read'))
    AND (starts_with(action, 'item.') OR (SELECT latchkey.has('members.team.read')))
    AND EXISTS (SELECT FROM entities_entity WHERE id = entity_id OFFSET 0)
);
CREATE POLICY add_for_item ON accounts_auditevent FOR INSERT WITH CHECK (
    tenant_id = (SELECT latchkey.claim('tenant_id'))
    AND actor_id = (SELECT latchkey.user_id())
    AND latchkey.can(entity_id, 'update')
    AND EXISTS (SELECT FROM entities_entity WHERE id = entity_id AND tenant_id = accounts_auditevent.tenant_id)
);
