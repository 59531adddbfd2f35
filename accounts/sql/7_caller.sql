-- What every request reads about its caller. Row security binds both; they are functions for the sake of their kept plans.

CREATE FUNCTION latchkey.token_holder(family uuid) RETURNS jsonb LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN (
        SELECT to_jsonb(account) FROM accounts_user account
        WHERE id = (SELECT user_id FROM accounts_tokenfamily WHERE id = family) AND is_active
    );
END $$;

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
