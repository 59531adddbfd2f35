-- A person files and drops their own requests, but only someone else who may manage them confirms one.
GRANT SELECT, INSERT, UPDATE (confirmed_at), DELETE ON accounts_accountrecovery TO :web;
CREATE POLICY read ON accounts_accountrecovery FOR SELECT USING (
    user_id = (SELECT latchkey.user_id())
    OR tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('members.admin.manage'))
);
CREATE POLICY add ON accounts_accountrecovery FOR INSERT
    WITH CHECK (user_id = (SELECT latchkey.user_id()) AND confirmed_at IS NULL);
CREATE POLICY remove ON accounts_accountrecovery FOR DELETE USING (user_id = (SELECT latchkey.user_id()));
CREATE POLICY confirm ON accounts_accountrecovery FOR UPDATE USING (
    tenant_id = (SELECT latchkey.tenant_id()) AND user_id <> (SELECT latchkey.user_id())
    AND EXISTS (
        SELECT FROM accounts_membership asker
        WHERE asker.tenant_id = accounts_accountrecovery.tenant_id AND asker.user_id = accounts_accountrecovery.user_id
          AND latchkey.can_assign(asker.role_id)
    )
);

-- Who could confirm the caller's request, for the mail alone: a guest cannot read their organisation's people.
CREATE FUNCTION latchkey.recovery_confirmers() RETURNS TABLE (email text, tenant_id uuid, membership_id uuid)
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT account.email::text, own.tenant_id, own.id
    FROM accounts_membership own
    JOIN accounts_membership other ON other.tenant_id = own.tenant_id AND other.user_id <> own.user_id
    JOIN accounts_role role ON role.slug = other.role_id
    JOIN accounts_user account ON account.id = other.user_id AND account.is_active AND NOT account.is_agent
    WHERE own.user_id = latchkey.user_id() AND latchkey_private.permission_to_assign(own.role_id) = ANY (role.permissions);
END;
