GRANT SELECT, INSERT, UPDATE (status, reply, decided_by_name, decided_at, struck, is_being_fulfilled)
    ON sharing_sharerequest TO :web;
CREATE POLICY read ON sharing_sharerequest FOR SELECT USING (
    tenant_id = (SELECT latchkey.tenant_id())
    AND ((SELECT latchkey.has('share_requests.admin.manage')) OR latchkey.can(entity_id, 'share'))
);
CREATE POLICY add ON sharing_sharerequest FOR INSERT WITH CHECK (
    user_id = (SELECT latchkey.user_id()) AND status = 'pending' AND NOT is_being_fulfilled
    AND latchkey.can(entity_id, 'share')
);
CREATE POLICY decide ON sharing_sharerequest FOR UPDATE
    USING (tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('share_requests.admin.manage')));
CREATE POLICY withdraw ON sharing_sharerequest FOR UPDATE
    USING (status = 'pending' AND latchkey.can(entity_id, 'share'))
    WITH CHECK (status = 'withdrawn' AND NOT is_being_fulfilled);
