GRANT SELECT, INSERT, UPDATE (name), DELETE ON accounts_workspace TO :web;
CREATE POLICY read ON accounts_workspace FOR SELECT USING (
    tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('workspaces.team.read'))
    OR id IN (SELECT latchkey.workspaces_with('entities.team.read'))
);
CREATE POLICY administer ON accounts_workspace
    USING (tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('workspaces.admin.manage')));
CREATE POLICY rename ON accounts_workspace FOR UPDATE
    USING (tenant_id = (SELECT latchkey.tenant_id()) AND latchkey.has('workspaces.team.manage', id));

-- The greater of a person's tenant role and their role in one workspace.
CREATE FUNCTION latchkey_private.rank_in(person uuid, workspace uuid) RETURNS integer
LANGUAGE sql STABLE SET search_path = pg_catalog, public, pg_temp
RETURN (
    SELECT max(rank) FROM accounts_role WHERE slug IN (
        SELECT role_id FROM accounts_membership WHERE user_id = person AND tenant_id = latchkey.claim('tenant_id')
        UNION
        SELECT role_id FROM accounts_workspacemembership
        WHERE user_id = person AND workspace_id = workspace AND latchkey.unexpired(expires_at)
    )
);

CREATE FUNCTION latchkey.can_give_place(workspace uuid, role text) RETURNS boolean
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN latchkey.has('workspaces.team.manage', workspace)
    AND (SELECT rank FROM accounts_role WHERE slug = role) <= latchkey_private.rank_in(latchkey.user_id(), workspace);

CREATE FUNCTION latchkey.outranks(person uuid, workspace uuid) RETURNS boolean
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN latchkey.has('workspaces.team.manage')
    OR latchkey_private.rank_in(person, workspace) < latchkey_private.rank_in(latchkey.user_id(), workspace);

GRANT SELECT, INSERT, UPDATE (role_id, expires_at, allow_download, watermark), DELETE ON accounts_workspacemembership TO :web;
CREATE POLICY read ON accounts_workspacemembership FOR SELECT USING (
    user_id = (SELECT latchkey.user_id())
    OR tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('members.team.read'))
);
CREATE POLICY add ON accounts_workspacemembership FOR INSERT
    WITH CHECK (tenant_id = (SELECT latchkey.tenant_id()) AND latchkey.can_give_place(workspace_id, role_id));
CREATE POLICY change ON accounts_workspacemembership FOR UPDATE USING (
    tenant_id = (SELECT latchkey.tenant_id())
    AND latchkey.can_give_place(workspace_id, role_id) AND latchkey.outranks(user_id, workspace_id)
);
CREATE POLICY remove ON accounts_workspacemembership FOR DELETE USING (
    tenant_id = (SELECT latchkey.tenant_id()) AND latchkey.has('workspaces.team.manage', workspace_id) AND (
        user_id = (SELECT latchkey.user_id())
        OR NOT latchkey.unexpired(expires_at)
        OR latchkey.can_give_place(workspace_id, role_id) AND latchkey.outranks(user_id, workspace_id)
    )
);
CALL latchkey_private.keep_agents_out_of('accounts_workspacemembership');
