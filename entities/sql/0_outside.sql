-- The settings that govern outsiders, as `accounts/settings` reads them for the application.

CREATE FUNCTION latchkey.governs_outsiders(setting text) RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN setting IN ('external_sharing', 'link_passcode_required', 'link_max_days');

-- Everyone in a tenant may read them: they are part of a guest's principal, and of any item's dialog.
CREATE POLICY read_security ON accounts_setting FOR SELECT USING (
    latchkey.governs_outsiders(key) AND user_id IS NULL
    AND tenant_id IN (SELECT tenant_id FROM accounts_membership WHERE user_id = (SELECT latchkey.user_id()))
);

CREATE FUNCTION latchkey_private.binding_tiers(tenant uuid, workspace uuid) RETURNS SETOF accounts_setting
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT * FROM accounts_setting
    WHERE tenant_id = tenant AND latchkey.governs_outsiders(key)
      AND user_id IS NULL AND (workspace_id IS NULL OR workspace_id = workspace);
END;

-- The stricter of the tenant's mode for a type and the workspace's.
CREATE FUNCTION latchkey_private.sharing_mode(tenant uuid, workspace uuid, type uuid) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    type_slug text := (SELECT slug FROM entities_entitytype WHERE id = type);
    modes text[] := ARRAY['allowed', 'approval', 'off'];
    of_tenant text := CASE type_slug WHEN 'conversation' THEN 'approval' ELSE 'allowed' END;
    of_workspace text := 'allowed';
    tier record;
BEGIN
    FOR tier IN
        SELECT workspace_id, CASE jsonb_typeof(value)
            WHEN 'string' THEN value #>> '{}' ELSE coalesce(value ->> type_slug, value ->> '*')
        END AS mode
        FROM latchkey_private.binding_tiers(tenant, workspace) WHERE key = 'external_sharing'
    LOOP
        IF tier.workspace_id IS NULL THEN
            of_tenant := coalesce(tier.mode, of_tenant);
        ELSE
            of_workspace := coalesce(tier.mode, of_workspace);
        END IF;
    END LOOP;
    RETURN modes[greatest(array_position(modes, of_tenant), array_position(modes, of_workspace))];
END $$;

CREATE FUNCTION latchkey_private.is_outsider(person uuid, tenant uuid) RETURNS boolean
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN EXISTS (
        SELECT FROM accounts_membership JOIN accounts_role role ON role.slug = role_id
        WHERE user_id = person AND tenant_id = tenant AND role.is_outsider
    );
END $$;

-- Asked once a statement, so that the check on each row runs only for guests of a tenant that turned something off.
CREATE FUNCTION latchkey.may_be_shut_out() RETURNS boolean
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN EXISTS (
        SELECT FROM accounts_setting
        WHERE tenant_id = latchkey.claim('tenant_id') AND key = 'external_sharing' AND value::text LIKE '%"off"%'
    ) AND latchkey_private.is_outsider(latchkey.user_id(), latchkey.claim('tenant_id'));
END $$;

CREATE FUNCTION latchkey.is_shut_out_of(workspace uuid, type uuid) RETURNS boolean
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN latchkey_private.is_outsider(latchkey.user_id(), latchkey.claim('tenant_id'))
        AND latchkey_private.sharing_mode(latchkey.claim('tenant_id'), workspace, type) = 'off';
END $$;
