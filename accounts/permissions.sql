-- Installed for the past too, so its names have no schema.

-- A person's permissions in a tenant, with what their role in one workspace adds. Empty for a stranger.
CREATE FUNCTION permissions_of(person uuid, tenant uuid, workspace uuid) RETURNS text[]
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    held record;
BEGIN
    SELECT role.withheld, CASE
        WHEN membership.workspace_only THEN '{entities.own.read, entity_types.team.read}' ELSE role.permissions
    END AS permissions INTO held
    FROM accounts_membership membership
    JOIN accounts_role role ON role.slug = membership.role_id
    JOIN accounts_user account ON account.id = membership.user_id AND account.is_active
    WHERE membership.user_id = person AND membership.tenant_id = tenant;
    IF NOT FOUND THEN
        RETURN '{}';
    ELSIF workspace IS NULL THEN
        RETURN held.permissions;
    END IF;
    RETURN held.permissions || ARRAY(
        SELECT permission
        FROM accounts_workspacemembership place
        JOIN accounts_role role ON role.slug = place.role_id, unnest(role.permissions) permission
        WHERE place.user_id = person AND place.tenant_id = tenant AND place.workspace_id = workspace
          AND unexpired(place.expires_at) AND permission <> ALL (held.withheld)
          AND (place.allow_download OR permission <> 'entities.team.export')
    );
END $$;

CREATE FUNCTION is_outsider(person uuid, tenant uuid) RETURNS boolean
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
BEGIN
    RETURN EXISTS (
        SELECT FROM accounts_membership JOIN accounts_role role ON role.slug = role_id
        WHERE user_id = person AND tenant_id = tenant AND role.is_outsider
    );
END $$;
