CREATE FUNCTION latchkey.is_own_comment(comment entities_comment) RETURNS boolean LANGUAGE sql STABLE
RETURN comment.author_id = latchkey.user_id()
    AND comment.link_id IS NOT DISTINCT FROM latchkey.claim('link_id')
    AND latchkey.can(comment.entity_id, 'comment');

GRANT SELECT, INSERT, DELETE, UPDATE (body, edited_at) ON entities_comment TO :web;

-- What one client says through a link is not for another, who may be a guest.
CREATE POLICY read ON entities_comment FOR SELECT USING (
    tenant_id = (SELECT latchkey.tenant_id())
    AND EXISTS (SELECT FROM entities_entity WHERE id = entity_id OFFSET 0)
    AND (link_id IS NULL OR NOT (SELECT latchkey.acts_as_guest()))
);
CREATE POLICY read_through_link ON entities_comment FOR SELECT USING (
    link_id = (SELECT latchkey.link_id()) AND latchkey.can(entity_id, 'comment')
);
CREATE POLICY add ON entities_comment FOR INSERT WITH CHECK (
    author_id = (SELECT latchkey.user_id())
    AND by_guest = (SELECT latchkey.acts_as_guest())
    AND link_id IS NOT DISTINCT FROM (SELECT latchkey.claim('link_id'))
    AND latchkey.can(entity_id, 'comment')
);

CREATE POLICY change ON entities_comment FOR UPDATE USING (latchkey.is_own_comment(entities_comment));
CREATE POLICY remove ON entities_comment FOR DELETE USING (
    latchkey.is_own_comment(entities_comment)
    OR latchkey.can(entity_id, 'manage')
    OR tenant_id = (SELECT latchkey.tenant_id()) AND EXISTS (
        SELECT FROM entities_entity
        WHERE id = entity_id AND visibility IN ('tenant', 'public') AND latchkey.has('comments.team.delete', workspace_id)
    )
);
