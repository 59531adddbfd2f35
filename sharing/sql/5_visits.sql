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
