-- An admin who removes a workspace, a team or a person touches items that they cannot read. These do that part,
-- and write it into each item's log.

CREATE VIEW latchkey_private.all_shares AS
    SELECT share.id, share.tenant_id, content_object_id AS entity_id, user_id, NULL::uuid AS team_id,
        account.display_name::text AS name, account.email::text, latchkey.role_of_permission(permission_id) AS role, expires_at
    FROM entities_usergrant share JOIN accounts_user account ON account.id = user_id
    UNION ALL
    SELECT share.id, share.tenant_id, content_object_id, NULL, group_id,
        team.name, NULL, latchkey.role_of_permission(permission_id), expires_at
    FROM entities_teamgrant share JOIN accounts_team team ON team.id = group_id
    UNION ALL
    SELECT id, tenant_id, entity_id, NULL, NULL, email, email, role, expires_at FROM entities_pendingshare;

CREATE FUNCTION latchkey_private.grantee_of(share latchkey_private.all_shares) RETURNS jsonb LANGUAGE sql IMMUTABLE
RETURN jsonb_build_object('name', share.name) || CASE
    WHEN share.team_id IS NULL THEN jsonb_build_object('userId', share.user_id, 'email', share.email)
    ELSE jsonb_build_object('teamId', share.team_id)
END;

CREATE FUNCTION latchkey_private.log_share_ending(share latchkey_private.all_shares) RETURNS void LANGUAGE sql
RETURN latchkey_private.log(
    share.tenant_id, 'share.removed', share.entity_id, latchkey_private.grantee_of(share),
    jsonb_build_object('role', share.role, 'expiresAt', share.expires_at), NULL
);

CREATE FUNCTION latchkey_private.change_visibility(item entities_entity, level text) RETURNS void LANGUAGE sql
BEGIN ATOMIC
    UPDATE entities_entity SET visibility = level WHERE id = (item).id;
    SELECT latchkey_private.log(
        (item).tenant_id, 'visibility.changed', (item).id, '{}',
        jsonb_build_object('visibility', (item).visibility), jsonb_build_object('visibility', level)
    );
END;

-- A workspace only ever adds readers, so leaving it cannot widen access.
CREATE FUNCTION latchkey_private.empty_workspace() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    PERFORM latchkey_private.log(
        tenant_id, 'workspace.moved', id, '{}', jsonb_build_object('id', OLD.id, 'name', OLD.name), NULL
    ) FROM entities_entity WHERE workspace_id = OLD.id;
    UPDATE entities_entity SET workspace_id = NULL WHERE workspace_id = OLD.id;
    UPDATE entities_custompage SET workspace_id = NULL, version = version + 1 WHERE workspace_id = OLD.id;
    -- With no workspace a set would apply to every item, and so show to every guest who may respond.
    UPDATE entities_criteriaset SET workspace_id = NULL, lost_workspace = true WHERE workspace_id = OLD.id;
    RETURN OLD;
END $$;
CREATE TRIGGER empty_workspace BEFORE DELETE ON accounts_workspace
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.empty_workspace();

CREATE FUNCTION latchkey_private.log_team_shares_ending() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    PERFORM latchkey_private.log_share_ending(share) FROM latchkey_private.all_shares share WHERE team_id = OLD.id;
    RETURN OLD;
END $$;
CREATE TRIGGER log_shares_ending BEFORE DELETE ON accounts_team
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.log_team_shares_ending();

CREATE FUNCTION latchkey_private.log_member_shares_ending() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    PERFORM latchkey_private.log_share_ending(share) FROM latchkey_private.all_shares share
    WHERE user_id = OLD.user_id AND tenant_id = OLD.tenant_id;
    RETURN OLD;
END $$;
CREATE TRIGGER log_shares_ending BEFORE DELETE ON accounts_membership
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.log_member_shares_ending();

CREATE FUNCTION latchkey_private.require_can_own(person uuid, tenant uuid) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    PERFORM FROM accounts_membership WHERE tenant_id = tenant AND user_id = person FOR SHARE;
    IF 'entities.own.share' <> ALL (latchkey_private.permissions_of(person, tenant, NULL)) THEN
        RAISE insufficient_privilege USING MESSAGE = 'Their role does not let them own items.';
    END IF;
END $$;

-- Returns how many there were.
CREATE FUNCTION latchkey_private.pass_on_items(tenant uuid, leaver uuid, successor uuid) RETURNS integer
LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    passed integer;
BEGIN
    -- In the order that changes to many items take them.
    PERFORM FROM entities_entity WHERE tenant_id = tenant AND owner_id = leaver ORDER BY id FOR NO KEY UPDATE;
    PERFORM latchkey_private.log(
        tenant, 'owner.changed', id, '{}',
        (SELECT jsonb_build_object('id', leaver, 'name', display_name) FROM accounts_user WHERE id = leaver),
        (SELECT jsonb_build_object('id', successor, 'name', display_name) FROM accounts_user WHERE id = successor)
    ) FROM entities_entity WHERE tenant_id = tenant AND owner_id = leaver;
    WITH moved AS (
        UPDATE entities_entity SET owner_id = successor WHERE tenant_id = tenant AND owner_id = leaver RETURNING id
    ), needless AS (
        DELETE FROM entities_usergrant WHERE user_id = successor AND content_object_id IN (SELECT id FROM moved)
    )
    SELECT count(*) INTO passed FROM moved;
    RETURN passed;
END $$;

-- Removes a member and gives their items to a successor in one step, so that it cannot be used to take the items
-- of someone who stays. Returns how many items passed.
CREATE FUNCTION latchkey.remove_member(leaver uuid, successor uuid) RETURNS integer
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    tenant uuid := latchkey.tenant_id();
    passed integer := 0;
BEGIN
    PERFORM FROM accounts_membership
    WHERE tenant_id = tenant AND user_id = leaver AND latchkey.has('members.admin.manage')
      AND (leaver = latchkey.user_id() OR latchkey.can_assign(role_id))
    FOR UPDATE;
    IF NOT FOUND THEN
        RAISE insufficient_privilege;
    END IF;
    IF successor IS NOT NULL THEN
        PERFORM latchkey_private.require_can_own(successor, tenant);
        passed := latchkey_private.pass_on_items(tenant, leaver, successor);
    END IF;
    DELETE FROM accounts_membership WHERE tenant_id = tenant AND user_id = leaver;
    RETURN passed;
END $$;
