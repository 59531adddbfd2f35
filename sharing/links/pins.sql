GRANT SELECT, INSERT ON entities_linkpin TO :web;
CREATE POLICY read ON entities_linkpin FOR SELECT USING (
    link_id IN (SELECT id FROM entities_link WHERE id = link_id) AND EXISTS (SELECT FROM entities_entity WHERE id = entity_id OFFSET 0)
);
-- Only as the link is made, since its list is fixed from then on.
CREATE POLICY add ON entities_linkpin FOR INSERT WITH CHECK (
    EXISTS (
        SELECT FROM entities_link link
        WHERE link.id = link_id AND maker_id = (SELECT latchkey.user_id()) AND NOT is_for_members
          AND link.created_at = nullif(current_setting('latchkey.now', true), '')::timestamptz
          AND (NOT is_approved OR EXISTS (
              SELECT FROM sharing_sharerequest
              WHERE entity_id = link.entity_id AND user_id = (SELECT latchkey.user_id()) AND is_being_fulfilled
          ))
    )
    AND CASE WHEN is_approved THEN latchkey.can(entity_id, 'read') ELSE latchkey.can(entity_id, 'share') AND latchkey.may_expose(entity_id) END
);
