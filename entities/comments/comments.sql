CREATE FUNCTION latchkey.is_own_comment(comment entities_comment) RETURNS boolean LANGUAGE sql STABLE
RETURN comment.author_id = latchkey.user_id()
    AND comment.link_id IS NOT DISTINCT FROM latchkey.claim('link_id')
    AND latchkey.can(comment.entity_id, 'comment');

GRANT SELECT, INSERT, DELETE, UPDATE (body, edited_at, team_only) ON entities_comment TO :web;

-- What one client says through a link is not for another, who may be a guest.
CREATE POLICY read ON entities_comment FOR SELECT USING (
    tenant_id = (SELECT latchkey.tenant_id())
    AND EXISTS (SELECT FROM entities_entity WHERE id = entity_id OFFSET 0)
    AND (link_id IS NULL OR NOT (SELECT latchkey.acts_as_guest()))
);
CREATE POLICY read_through_link ON entities_comment FOR SELECT USING (
    link_id = (SELECT latchkey.link_id()) AND latchkey.can(entity_id, 'comment')
);
CREATE POLICY team_only ON entities_comment AS RESTRICTIVE USING (
    NOT team_only OR (SELECT latchkey.claim('link_id') IS NULL AND NOT latchkey.acts_as_guest())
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

-- What colleagues said on the item, and on what inherits from it, that a guest would read. For those who may share it.
CREATE FUNCTION latchkey.comments_open_to_outsiders(item uuid) RETURNS SETOF uuid
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT id FROM entities_comment
    WHERE entity_id IN (SELECT item UNION ALL SELECT item_id FROM entities_inheritance WHERE source_id = item)
      AND NOT team_only AND NOT by_guest AND link_id IS NULL AND (SELECT latchkey.can(item, 'share'));
END;

-- Definer, since only its author may change a comment in any other way.
CREATE FUNCTION latchkey.keep_comments_inside(item uuid) RETURNS bigint
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    WITH kept AS (
        UPDATE entities_comment SET team_only = true
        WHERE id IN (SELECT latchkey.comments_open_to_outsiders(item)) AND NOT team_only RETURNING tenant_id, entity_id
    ), logged AS MATERIALIZED (
        SELECT count(*), latchkey_private.log(
            tenant_id, 'comment.kept_inside', entity_id, jsonb_build_object('count', count(*)), NULL, NULL
        ) FROM kept GROUP BY tenant_id, entity_id
    )
    SELECT coalesce(sum(count), 0)::bigint FROM logged;
END;
