GRANT SELECT, INSERT, UPDATE (status, reply, decided_by_name, decided_at, struck, is_being_fulfilled, link_id, revoked_at)
    ON sharing_sharerequest TO :web;
CREATE POLICY read ON sharing_sharerequest FOR SELECT USING (
    tenant_id = (SELECT latchkey.tenant_id()) AND (
        NOT is_proposal AND (SELECT latchkey.has('share_requests.admin.manage'))
        OR latchkey.can(entity_id, CASE WHEN is_proposal AND user_id = (SELECT latchkey.user_id()) THEN 'read' ELSE 'share' END)
    )
);
CREATE POLICY add ON sharing_sharerequest FOR INSERT WITH CHECK (
    user_id = (SELECT latchkey.user_id()) AND status = 'pending' AND NOT is_being_fulfilled AND link_id IS NULL AND CASE
        WHEN is_proposal THEN latchkey.can(entity_id, 'read')
            AND latchkey.has('access_requests.own.create') AND NOT latchkey.acts_as_guest()
        ELSE latchkey.can(entity_id, 'share')
    END
);
CREATE POLICY decide ON sharing_sharerequest FOR UPDATE
    USING (NOT is_proposal AND tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('share_requests.admin.manage')));
CREATE POLICY answer ON sharing_sharerequest FOR UPDATE
    USING (is_proposal AND status = 'pending' AND latchkey.can(entity_id, 'manage'))
    WITH CHECK (is_proposal AND NOT is_being_fulfilled AND latchkey.can(entity_id, 'manage'));
CREATE POLICY withdraw ON sharing_sharerequest FOR UPDATE
    USING (status = 'pending' AND (latchkey.can(entity_id, 'share') OR is_proposal AND user_id = (SELECT latchkey.user_id())))
    WITH CHECK (status = 'withdrawn' AND NOT is_being_fulfilled);

-- For the mail alone: a reader cannot see an item's shares.
CREATE FUNCTION latchkey.owners_asked_by(proposal uuid) RETURNS SETOF text
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT account.email::text FROM sharing_sharerequest request, accounts_user account
    WHERE request.id = proposal AND is_proposal AND request.user_id = latchkey.user_id() AND status = 'pending'
      AND account.id IN (SELECT user_id FROM latchkey_private.held WHERE item_id = entity_id)
      AND latchkey_private.allows(entity_id, 'manage', account.id);
END;

-- Whether something that needs approval has come to inherit from the item since then.
CREATE FUNCTION latchkey.has_gained_since(item uuid, since timestamptz, with_files boolean) RETURNS boolean
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN latchkey.can(item, 'share') AND EXISTS (
    SELECT FROM entities_entity holder, LATERAL (
        SELECT DISTINCT item_type_id FROM entities_inheritance
        WHERE source_id = item AND created_at > since AND NOT is_held_back AND (with_files OR NOT is_attachment)
    ) gained WHERE holder.id = item AND latchkey_private.sharing_mode(tenant_id, workspace_id, item_type_id) <> 'allowed'
);
