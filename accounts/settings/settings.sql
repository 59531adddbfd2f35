CREATE FUNCTION latchkey.governs_outsiders(setting text) RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN setting IN ('external_sharing', 'link_passcode_required', 'link_max_days', 'watermark_required');

GRANT SELECT, INSERT, UPDATE (value), DELETE ON accounts_setting TO :web;
CREATE POLICY read ON accounts_setting FOR SELECT USING (
    tenant_id = (SELECT latchkey.tenant_id())
    AND (user_id IS NULL OR user_id = (SELECT latchkey.user_id()))
    AND (workspace_id IS NULL OR EXISTS (SELECT FROM accounts_workspace WHERE id = workspace_id))
);
CREATE POLICY write ON accounts_setting USING (
    tenant_id = (SELECT latchkey.tenant_id()) AND (
        (SELECT latchkey.has('settings.admin.manage'))
        OR user_id = (SELECT latchkey.user_id() WHERE latchkey.has('settings.own.update'))
        OR user_id IS NULL AND workspace_id IS NOT NULL AND latchkey.has('settings.team.update', workspace_id)
    )
);

-- Everyone in a tenant may read them: they are part of a guest's principal, and of any item's dialog.
CREATE POLICY read_security ON accounts_setting FOR SELECT USING (
    latchkey.governs_outsiders(key) AND user_id IS NULL
    AND tenant_id IN (SELECT tenant_id FROM accounts_membership WHERE user_id = (SELECT latchkey.user_id()))
);
