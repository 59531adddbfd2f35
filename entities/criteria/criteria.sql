GRANT SELECT, INSERT, DELETE, UPDATE (name, criteria, version, updated_at) ON entities_criteriaset TO :web;
CREATE POLICY read ON entities_criteriaset FOR SELECT USING (
    tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('criteria_sets.team.read'))
);
CREATE POLICY manage ON entities_criteriaset USING (
    tenant_id = (SELECT latchkey.tenant_id()) AND latchkey.has('criteria_sets.team.manage', workspace_id)
);

-- A guest cannot read the table. This gives whoever may respond to an item the sets that apply to it.
CREATE FUNCTION latchkey.criteria_sets_for(item uuid) RETURNS SETOF entities_criteriaset
LANGUAGE plpgsql STABLE SECURITY DEFINER ROWS 5 SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    tenant uuid := latchkey.tenant_id();
BEGIN
    IF latchkey.can(item, 'respond') THEN
        RETURN QUERY SELECT * FROM entities_criteriaset WHERE tenant_id = tenant AND NOT lost_workspace
            AND (workspace_id IS NULL OR workspace_id = (SELECT workspace_id FROM entities_entity WHERE id = item));
    END IF;
END $$;

-- No UPDATE or DELETE: a response ends only with its item.
GRANT SELECT, INSERT ON entities_criteriaresponse TO :web;
CREATE POLICY read ON entities_criteriaresponse FOR SELECT USING (
    tenant_id = (SELECT latchkey.tenant_id()) AND EXISTS (SELECT FROM entities_entity WHERE id = entity_id OFFSET 0)
);
CREATE POLICY add ON entities_criteriaresponse FOR INSERT WITH CHECK (
    author_id = (SELECT latchkey.user_id())
    AND by_guest = (SELECT latchkey.acts_as_guest())
    AND set_id IN (SELECT id FROM latchkey.criteria_sets_for(entity_id))
);
