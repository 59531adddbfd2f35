GRANT SELECT, INSERT, DELETE, UPDATE (title, body, workspace_id, version, updated_at) ON entities_custompage TO :web;
CREATE POLICY read ON entities_custompage FOR SELECT USING (
    tenant_id = (SELECT latchkey.tenant_id()) AND (
        (SELECT latchkey.has('custom_pages.team.read'))
        OR workspace_id IN (SELECT latchkey.workspaces_with('custom_pages.team.read'))
    )
);
-- It holds for the old row and the new, so a move takes the permission at both ends.
CREATE POLICY manage ON entities_custompage USING (
    tenant_id = (SELECT latchkey.tenant_id()) AND (
        (SELECT latchkey.has('custom_pages.team.manage'))
        OR workspace_id IN (SELECT latchkey.workspaces_with('custom_pages.team.manage'))
    )
);
