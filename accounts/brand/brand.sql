GRANT SELECT, INSERT, UPDATE (accent, logo, logo_ground) ON accounts_brand TO :web;
CREATE POLICY read ON accounts_brand FOR SELECT USING (tenant_id = (SELECT latchkey.tenant_id()));
CREATE POLICY write ON accounts_brand USING (
    tenant_id = (SELECT latchkey.tenant_id()) AND (SELECT latchkey.has('settings.admin.manage'))
);

-- Null where nothing is set, so that such an organisation is not even named.
CREATE FUNCTION latchkey_private.look_of(wanted uuid) RETURNS jsonb
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN (
        SELECT jsonb_build_object('name', name, 'accent', accent, 'logo', encode(logo, 'base64'), 'logo_ground', logo_ground)
        FROM accounts_brand JOIN accounts_tenant tenant ON tenant.id = tenant_id
        WHERE tenant_id = wanted AND (accent <> '' OR logo <> '')
    );
END $$;

-- For any of the caller's tenants, as with their names: some mails are sent before one is chosen.
CREATE FUNCTION latchkey.look_for_member(wanted uuid) RETURNS jsonb
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN (SELECT latchkey_private.look_of(tenant_id) FROM accounts_membership WHERE tenant_id = wanted AND user_id = latchkey.user_id());

-- Callable with no principal: anyone may sign up there.
CREATE FUNCTION latchkey.sign_up_look() RETURNS jsonb
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN (SELECT latchkey_private.look_of(id) FROM accounts_tenant WHERE takes_sign_ups);
