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

CREATE FUNCTION latchkey.count_visit(
    tenant uuid, link uuid, of_kind text, address text, typed_name text, browser text, item uuid, moment timestamptz
) RETURNS uuid LANGUAGE plpgsql AS $$
DECLARE
    visit uuid := gen_random_uuid();
BEGIN
    INSERT INTO sharing_linkvisit (id, created_at, tenant_id, link_id, kind, email, name, visitor, inner_id)
    VALUES (visit, moment, tenant, link, of_kind, address, typed_name, browser, item);
    RETURN visit;
EXCEPTION WHEN insufficient_privilege THEN
    RETURN NULL; -- the link has just ended
END $$;

-- A link cannot read its visits, so this looks for it. Of pages that are asked for together, one counts.
CREATE FUNCTION latchkey.count_open_unless_recent(address text, typed_name text, browser text, item uuid, moment timestamptz)
RETURNS void LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    link uuid := latchkey.link_id();
BEGIN
    IF NOT EXISTS (
        SELECT FROM sharing_linkvisit WHERE link_id = link AND created_at > moment - interval '1 hour' AND kind = 'open'
          AND (email, name) = (address, typed_name) AND inner_id IS NOT DISTINCT FROM item
    ) AND pg_try_advisory_xact_lock(hashtextextended(concat(link, address, typed_name, item), 0)) THEN
        PERFORM latchkey.count_visit(tenant_id, id, 'open', address, typed_name, browser, item, moment) FROM entities_link WHERE id = link;
    END IF;
END $$;

GRANT SELECT, INSERT ON sharing_acceptance TO :web;
CREATE POLICY add ON sharing_acceptance FOR INSERT WITH CHECK (
    EXISTS (SELECT FROM entities_link link WHERE link.id = link_id AND link.id = latchkey.claim('link_id')
        AND link.tenant_id = sharing_acceptance.tenant_id AND link.agreement = words)
);
CREATE POLICY read ON sharing_acceptance FOR SELECT USING (
    tenant_id = (SELECT latchkey.tenant_id()) AND link_id IN (SELECT id FROM entities_link WHERE id = link_id)
);

GRANT SELECT ON sharing_readingtime TO :web;
CREATE POLICY read ON sharing_readingtime FOR SELECT USING (EXISTS (SELECT FROM sharing_linkvisit visit WHERE visit.id = visit_id));

-- The browser sends its totals so far. They only grow, and never beyond the time since the link was opened.
CREATE FUNCTION latchkey.note_reading_time(opened uuid, of_file uuid, totals integer[], moment timestamptz) RETURNS void
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    INSERT INTO sharing_readingtime AS kept (id, created_at, tenant_id, visit_id, version, seconds, total)
    SELECT gen_random_uuid(), moment, visit.tenant_id, visit.id, file.number, totals, sent.total
    FROM sharing_linkvisit visit JOIN entities_link link ON link.id = visit.link_id
        JOIN entities_documentfile file ON file.id = of_file AND file.document_id = coalesce(visit.inner_id, link.entity_id),
        (SELECT sum(each) AS total FROM unnest(totals) each) sent
    WHERE visit.id = opened AND link.id = latchkey.link_id() AND 0 <= ALL (totals)
      AND sent.total BETWEEN 1 AND extract(epoch FROM moment - visit.created_at) + 5
    ON CONFLICT (visit_id) DO UPDATE SET seconds = excluded.seconds, total = excluded.total
    WHERE excluded.total > kept.total;
END;
