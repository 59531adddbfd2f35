GRANT SELECT, INSERT, DELETE ON entities_relation TO :web;

-- Checked before the unique key, so a duplicate says nothing of a hidden end.
CREATE POLICY both_ends ON entities_relation AS RESTRICTIVE USING (
    tenant_id = (SELECT latchkey.tenant_id())
    AND EXISTS (SELECT FROM entities_entity WHERE id = source_id OFFSET 0)
    AND EXISTS (SELECT FROM entities_entity WHERE id = target_id OFFSET 0)
);
CREATE POLICY read ON entities_relation FOR SELECT USING (true);
CREATE POLICY add ON entities_relation FOR INSERT WITH CHECK (latchkey.can(source_id, 'update'));
CREATE POLICY remove ON entities_relation FOR DELETE USING (
    latchkey.can(source_id, 'update') OR latchkey.can(target_id, 'update')
);
