CREATE FUNCTION latchkey.may_pin(holder uuid, item uuid, is_approved boolean) RETURNS boolean LANGUAGE sql STABLE
RETURN CASE
    WHEN is_approved THEN latchkey.can(item, 'read') AND EXISTS (
        SELECT FROM sharing_sharerequest WHERE entity_id = holder AND user_id = latchkey.user_id() AND is_being_fulfilled
    )
    ELSE latchkey.can(item, 'share') AND latchkey.may_expose(item)
END;

GRANT SELECT, INSERT ON entities_linkpin TO :web;
CREATE POLICY read ON entities_linkpin FOR SELECT USING (
    link_id IN (SELECT id FROM entities_link WHERE id = link_id) AND EXISTS (SELECT FROM entities_entity WHERE id = entity_id OFFSET 0)
);
-- Only as the link is made. From then on `update_list` alone changes its list.
CREATE POLICY add ON entities_linkpin FOR INSERT WITH CHECK (
    EXISTS (
        SELECT FROM entities_link link
        WHERE link.id = link_id AND maker_id = (SELECT latchkey.user_id()) AND NOT is_for_members
          AND link.created_at = nullif(current_setting('latchkey.now', true), '')::timestamptz
          AND latchkey.may_pin(link.entity_id, entities_linkpin.entity_id, is_approved)
    )
);

-- The link, if it is to a view and the caller is its maker. A conversation's list belongs to the messages fixed with it.
CREATE FUNCTION latchkey_private.own_list(wanted uuid) RETURNS entities_link
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    link entities_link;
BEGIN
    SELECT own.* INTO link FROM entities_link own
    JOIN entities_entity item ON item.id = own.entity_id JOIN entities_entitytype type ON type.id = item.type_id
    WHERE own.id = wanted AND own.maker_id = latchkey.user_id() AND type.slug = 'view'
      AND own.revoked_at IS NULL AND own.suspended_at IS NULL AND NOT own.is_for_members
      AND latchkey.can(item.id, CASE WHEN own.is_public THEN 'manage' ELSE 'share' END);
    IF NOT FOUND THEN
        RAISE insufficient_privilege USING MESSAGE = 'Only its maker updates the list of a link.';
    END IF;
    RETURN link;
END $$;

CREATE FUNCTION latchkey.listed_on(wanted uuid) RETURNS uuid[]
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN ARRAY(SELECT latchkey_private.pinned_items(latchkey_private.own_list(wanted), NULL));

-- A definer, since it also ends the pins of items that the maker can no longer read.
CREATE FUNCTION latchkey.update_list(wanted uuid, kept uuid[], added uuid[], approved boolean) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    link entities_link := latchkey_private.own_list(wanted);
BEGIN
    IF EXISTS (SELECT FROM unnest(added) item WHERE latchkey.may_pin(link.entity_id, item, approved) IS NOT TRUE)
        OR cardinality(added) > 0 AND NOT latchkey.may_expose(link.entity_id) THEN
        RAISE insufficient_privilege USING MESSAGE = 'Outside sharing is off or needs approval.';
    END IF;
    PERFORM latchkey_private.log(tenant_id, 'link.unpinned', entity_id, jsonb_build_object('linkId', link_id), NULL, NULL)
    FROM entities_linkpin WHERE link_id = link.id AND entity_id <> ALL (kept);
    DELETE FROM entities_linkpin WHERE link_id = link.id AND entity_id <> ALL (kept);
    INSERT INTO entities_linkpin (id, created_at, tenant_id, link_id, entity_id, position, is_approved)
    SELECT gen_random_uuid(), latchkey.clock(), link.tenant_id, link.id, item,
        nth + (SELECT coalesce(max(position), 0) FROM entities_linkpin WHERE link_id = link.id), approved
    FROM unnest(added) WITH ORDINALITY new_rows (item, nth);
END $$;
