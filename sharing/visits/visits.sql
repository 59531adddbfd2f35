GRANT SELECT, INSERT ON sharing_linkvisit TO :web;
CREATE POLICY add ON sharing_linkvisit FOR INSERT WITH CHECK (
    link_id = (SELECT latchkey.claim('link_id')) AND tenant_id = (SELECT tenant_id FROM entities_link WHERE id = link_id)
);
CREATE POLICY read ON sharing_linkvisit FOR SELECT USING (
    tenant_id = (SELECT latchkey.tenant_id())
    AND link_id IN (SELECT id FROM entities_link WHERE id = link_id)
);

GRANT SELECT, INSERT, DELETE ON sharing_linkcode TO :web;
CREATE POLICY own ON sharing_linkcode USING (link_id = (SELECT latchkey.link_id()));

-- For a visitor who has proven an address and needs to sign in. The account joins no tenant.
CREATE FUNCTION latchkey.account_for_visitor(address text, name text, password_hash text) RETURNS uuid
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN (SELECT latchkey_private.new_account(address, name, password_hash) WHERE latchkey.link_id() IS NOT NULL);

-- A visit's list and its one write. Row security binds them; they are functions for the sake of their kept plans.
CREATE FUNCTION latchkey.pins_of(link uuid) RETURNS uuid[] LANGUAGE plpgsql STABLE SET plan_cache_mode = force_generic_plan AS $$
BEGIN
    RETURN ARRAY(SELECT entity_id FROM entities_linkpin WHERE link_id = link ORDER BY position);
END $$;

CREATE FUNCTION latchkey.count_visit(tenant uuid, link uuid, of_kind text, visitor text, moment timestamptz) RETURNS boolean
LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO sharing_linkvisit (id, created_at, tenant_id, link_id, kind, email)
    VALUES (gen_random_uuid(), moment, tenant, link, of_kind, visitor);
    RETURN true;
EXCEPTION WHEN insufficient_privilege THEN
    RETURN false; -- the link has just ended
END $$;
