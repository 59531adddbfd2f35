GRANT SELECT, INSERT, UPDATE (revoked_at) ON accounts_apikey TO :web;
-- One's own keys make up a key's principal, so they are readable before it has any permission.
CREATE POLICY read ON accounts_apikey FOR SELECT USING (
    user_id = (SELECT latchkey.user_id())
    OR tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('keys.admin.manage'))
);
CREATE POLICY add ON accounts_apikey FOR INSERT WITH CHECK (
    user_id = (SELECT latchkey.user_id()) AND tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('keys.own.manage'))
);
CREATE POLICY revoke ON accounts_apikey FOR UPDATE
    USING (
        tenant_id = (SELECT latchkey.tenant_id()) AND (
            user_id = (SELECT latchkey.user_id() WHERE latchkey.has('keys.own.manage'))
            OR (SELECT latchkey.has('keys.admin.manage'))
        )
    )
    WITH CHECK (revoked_at IS NOT NULL);

CREATE FUNCTION latchkey.use_key(digest text) RETURNS TABLE (key_id uuid, maker_id uuid, key_tenant_id uuid)
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    SELECT id, user_id, tenant_id INTO key_id, maker_id, key_tenant_id FROM accounts_apikey key
    WHERE token_digest = digest AND revoked_at IS NULL AND latchkey.unexpired(expires_at)
      AND NOT EXISTS (SELECT FROM accounts_apikey WHERE id = ANY (key.ancestors) AND revoked_at IS NOT NULL);
    IF FOUND THEN
        -- Once a minute, and never waiting, so that requests with one key do not queue on its row.
        UPDATE accounts_apikey SET last_used_at = latchkey.clock() WHERE id = (
            SELECT id FROM accounts_apikey
            WHERE id = key_id AND (last_used_at IS NULL OR last_used_at < latchkey.clock() - interval '1 minute')
            FOR NO KEY UPDATE SKIP LOCKED
        );
        RETURN NEXT;
    END IF;
END $$;
