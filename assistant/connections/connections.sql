GRANT SELECT, INSERT, UPDATE (provider, base_url, model, encrypted_key), DELETE ON assistant_modelconnection TO :web;
CREATE POLICY manage ON assistant_modelconnection
    USING (tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('connections.admin.manage')));

-- Members and live links use the connection without being able to read its table. The key stays encrypted.
CREATE FUNCTION latchkey.model_connection(tenant uuid)
RETURNS TABLE (provider text, base_url text, model text, encrypted_key text)
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT provider, base_url, model, encrypted_key FROM assistant_modelconnection
    WHERE tenant_id = tenant AND tenant = coalesce(latchkey.tenant_id(), (latchkey_private.opened_link()).tenant_id);
END;
