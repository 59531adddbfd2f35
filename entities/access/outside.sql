-- The settings that govern outsiders, as `accounts/settings` reads them for the application.
-- Installed for the past too, so its names have no schema.

CREATE FUNCTION binding_tiers(tenant uuid, workspace uuid) RETURNS SETOF accounts_setting
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT * FROM accounts_setting
    WHERE tenant_id = tenant AND latchkey.governs_outsiders(key)
      AND user_id IS NULL AND (workspace_id IS NULL OR workspace_id = workspace);
END;

-- The stricter of the tenant's mode for a type and the workspace's.
CREATE FUNCTION sharing_mode(tenant uuid, workspace uuid, type uuid) RETURNS text
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    type_slug text := (SELECT slug FROM entities_entitytype WHERE id = type);
    by_default constant jsonb := '{{ sharing_by_default }}';
    modes text[] := ARRAY['allowed', 'approval', 'off'];
    of_tenant text := coalesce(by_default ->> type_slug, by_default ->> '*');
    of_workspace text := 'allowed';
    tier record;
BEGIN
    FOR tier IN
        SELECT workspace_id, CASE jsonb_typeof(value)
            WHEN 'string' THEN value #>> '{}' ELSE coalesce(value ->> type_slug, value ->> '*')
        END AS mode
        FROM binding_tiers(tenant, workspace) WHERE key = 'external_sharing'
    LOOP
        IF tier.workspace_id IS NULL THEN
            of_tenant := coalesce(tier.mode, of_tenant);
        ELSE
            of_workspace := coalesce(tier.mode, of_workspace);
        END IF;
    END LOOP;
    RETURN modes[greatest(array_position(modes, of_tenant), array_position(modes, of_workspace))];
END $$;
