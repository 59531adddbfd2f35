CREATE FUNCTION latchkey_private.permission_to_assign(role text) RETURNS text
LANGUAGE sql STABLE SET search_path = pg_catalog, public, pg_temp
RETURN (
    SELECT CASE WHEN 'admin.tenant.manage' = ANY (permissions) THEN 'admins.admin.manage' ELSE 'members.admin.manage' END
    FROM accounts_role WHERE slug = role
);

CREATE FUNCTION latchkey.can_assign(role text) RETURNS boolean
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN latchkey.has(latchkey_private.permission_to_assign(role));

-- No INSERT: people join only by taking up an invitation.
GRANT SELECT, UPDATE (role_id, confined_to), DELETE ON accounts_membership TO :web;
-- One's own memberships, places and teams make up the principal, so they are readable before a tenant is chosen.
CREATE POLICY read ON accounts_membership FOR SELECT USING (
    user_id = (SELECT latchkey.user_id())
    OR tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('members.team.read'))
);
CREATE POLICY change ON accounts_membership FOR UPDATE
    USING (
        tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('members.admin.manage'))
        AND (user_id = (SELECT latchkey.user_id()) OR latchkey.can_assign(role_id))
    )
    WITH CHECK (latchkey.can_assign(role_id));
CREATE POLICY remove ON accounts_membership FOR DELETE USING (
    tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('members.admin.manage'))
    AND (user_id = (SELECT latchkey.user_id()) OR latchkey.can_assign(role_id))
);
CALL latchkey_private.keep_agents_out_of('accounts_membership');

-- Only a guest is confined, so any change of role ends it.
CREATE FUNCTION latchkey_private.end_confinement() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.confined_to := NULL;
    RETURN NEW;
END $$;
CREATE TRIGGER end_confinement BEFORE UPDATE ON accounts_membership
    FOR EACH ROW WHEN (NEW.role_id <> OLD.role_id) EXECUTE FUNCTION latchkey_private.end_confinement();

CREATE FUNCTION latchkey_private.keep_an_owner() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    -- Two owners stepping down at once take turns here, and the second then sees the first.
    PERFORM FROM accounts_tenant WHERE id = OLD.tenant_id FOR NO KEY UPDATE;
    IF FOUND AND NOT EXISTS (
        SELECT FROM accounts_membership membership JOIN accounts_user account ON account.id = membership.user_id
        WHERE membership.tenant_id = OLD.tenant_id AND membership.role_id = 'system_admin'
          AND account.is_active AND NOT account.is_agent
    ) THEN
        RAISE check_violation USING MESSAGE = 'An organisation keeps an owner.', CONSTRAINT = 'keep_an_owner';
    END IF;
    RETURN NULL;
END $$;
CREATE TRIGGER keep_an_owner AFTER UPDATE OR DELETE ON accounts_membership
    FOR EACH ROW WHEN (OLD.role_id = 'system_admin') EXECUTE FUNCTION latchkey_private.keep_an_owner();
