-- The claimed tenant, if the caller really is in it. Through a link, a member is a visitor like any other.
CREATE FUNCTION latchkey.tenant_id() RETURNS uuid
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN (
        SELECT membership.tenant_id
        FROM accounts_membership membership
        JOIN accounts_user account ON account.id = membership.user_id AND account.is_active
        WHERE membership.user_id = latchkey.user_id() AND membership.tenant_id = latchkey.claim('tenant_id')
          AND latchkey.claim('link_id') IS NULL
    );
END $$;

CREATE FUNCTION latchkey.has(permission text, workspace uuid DEFAULT NULL) RETURNS boolean
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN latchkey.within_limit(permission) AND permission = ANY (
        latchkey_private.permissions_of(latchkey.user_id(), latchkey.claim('tenant_id'), workspace)
    );
END $$;

-- The caller's own workspaces in which they hold a permission.
CREATE FUNCTION latchkey.workspaces_with(permission text) RETURNS SETOF uuid
LANGUAGE plpgsql STABLE SECURITY DEFINER ROWS 5 SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN QUERY
    SELECT workspace_id FROM accounts_workspacemembership
    WHERE user_id = latchkey.user_id() AND tenant_id = latchkey.claim('tenant_id')
      AND latchkey.unexpired(expires_at) AND latchkey.has(permission, workspace_id);
END $$;

-- A superuser, in person. They make organisations and see nothing inside one.
CREATE FUNCTION latchkey.is_operator() RETURNS boolean
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN coalesce(current_setting('latchkey.limit', true), '') = ''
    AND EXISTS (SELECT FROM accounts_user WHERE id = latchkey.user_id() AND is_active AND is_superuser);

-- One row for each of a person's tenants, oldest first.
CREATE FUNCTION latchkey.standings(person uuid, moment timestamptz) RETURNS SETOF jsonb
LANGUAGE plpgsql STABLE SET plan_cache_mode = force_generic_plan AS $$
BEGIN
    RETURN QUERY
    SELECT jsonb_build_object(
        'membership', to_jsonb(membership), 'tenant', to_jsonb(tenant), 'role', to_jsonb(role),
        'places', ARRAY(
            SELECT jsonb_build_array(workspace_id, permissions, allow_download)
            FROM accounts_workspacemembership place JOIN accounts_role ON slug = place.role_id
            WHERE user_id = person AND tenant_id = membership.tenant_id AND (expires_at IS NULL OR moment < expires_at)
        ),
        'sharing', ARRAY(
            SELECT jsonb_build_array(workspace_id, value) FROM accounts_setting
            WHERE role.is_outsider AND tenant_id = membership.tenant_id AND key = 'external_sharing' AND user_id IS NULL
        )
    )
    FROM accounts_membership membership
    JOIN accounts_tenant tenant ON tenant.id = membership.tenant_id
    JOIN accounts_role role ON role.slug = membership.role_id
    WHERE membership.user_id = person ORDER BY membership.created_at;
END $$;
