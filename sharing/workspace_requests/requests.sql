GRANT SELECT, UPDATE (status, reply, decided_by_name, decided_at) ON sharing_workspacerequest TO :web;
CREATE POLICY managers ON sharing_workspacerequest
    USING (tenant_id = (SELECT latchkey.tenant_id()) AND latchkey.has('workspaces.team.manage', workspace_id));

-- For a link's visitor who has signed in. It replaces their earlier request. Returns whom to tell, for the mail alone.
CREATE FUNCTION latchkey.request_workspace(request uuid, note text) RETURNS TABLE (manager_email text, workspace_name text, tenant_slug text)
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    link entities_link := latchkey_private.opened_link();
    wanted accounts_workspace := (
        SELECT workspace FROM entities_entity item JOIN accounts_workspace workspace ON workspace.id = workspace_id
        WHERE item.id = link.entity_id AND link.offers_workspace
    );
    is_repeat boolean;
BEGIN
    IF wanted.id IS NULL OR latchkey.user_id() IS NULL THEN
        RAISE insufficient_privilege;
    END IF;
    UPDATE sharing_workspacerequest SET status = 'withdrawn' WHERE workspace_id = wanted.id AND user_id = latchkey.user_id() AND status = 'pending';
    is_repeat := FOUND;
    INSERT INTO sharing_workspacerequest (id, created_at, tenant_id, workspace_id, user_id, name, email, message, status, reply, decided_by_name)
    SELECT request, clock_timestamp(), wanted.tenant_id, wanted.id, id, display_name, email, note, 'pending', '', ''
    FROM accounts_user WHERE id = latchkey.user_id();
    RETURN QUERY SELECT account.email::text, wanted.name::text, (SELECT slug::text FROM accounts_tenant WHERE id = wanted.tenant_id)
    FROM accounts_membership member JOIN accounts_user account ON account.id = member.user_id
    WHERE member.tenant_id = wanted.tenant_id AND NOT is_repeat AND NOT account.is_agent
      AND 'workspaces.team.manage' = ANY (latchkey_private.permissions_of(account.id, wanted.tenant_id, wanted.id));
END $$;

-- Approving invites the address on it, so that follows its account: the old one may pass to someone else.
CREATE FUNCTION latchkey_private.readdress_workspace_requests() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    UPDATE sharing_workspacerequest SET email = NEW.email WHERE user_id = NEW.id AND status = 'pending';
    RETURN NULL;
END $$;
CREATE TRIGGER readdress_workspace_requests AFTER UPDATE OF email ON accounts_user
    FOR EACH ROW WHEN (NEW.email <> OLD.email) EXECUTE FUNCTION latchkey_private.readdress_workspace_requests();
