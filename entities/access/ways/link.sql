-- Whether the settings at an item's place forbid this link to show it.
CREATE FUNCTION is_blocked(link entities_link, workspace uuid, type uuid) RETURNS boolean
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
BEGIN
    IF NOT EXISTS (SELECT FROM binding_tiers(link.tenant_id, workspace)) THEN
        RETURN false;
    END IF;
    RETURN sharing_mode(link.tenant_id, workspace, type) = 'off' OR EXISTS (
        SELECT FROM binding_tiers(link.tenant_id, workspace) tier
        WHERE CASE tier.key
            WHEN 'link_passcode_required' THEN tier.value = 'true' AND link.passcode_hash = ''
            WHEN 'link_max_days' THEN tier.value <> '0' AND (
                link.is_public OR NOT unexpired(link.created_at + tier.value::integer * interval '24 hours')
            )
        END
    );
END $$;

-- Why a link does or does not work. It works only while its maker could make it again.
CREATE FUNCTION status_of(link entities_link) RETURNS text
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    item record;
BEGIN
    SELECT tenant_id, workspace_id, type_id, visibility INTO item FROM entities_entity WHERE id = link.entity_id;
    RETURN CASE
        WHEN link.revoked_at IS NOT NULL OR item.visibility = 'private' THEN 'revoked'
        WHEN link.is_public AND item.visibility <> 'public' THEN 'revoked'
        WHEN link.suspended_at IS NOT NULL THEN 'suspended'
        WHEN allows(link.entity_id, 'share', link.maker_id) IS NOT TRUE THEN 'suspended'
        WHEN NOT unexpired(link.expires_at) THEN 'expired'
        WHEN link.paused THEN 'paused'
        WHEN link.is_for_members THEN 'live' -- it is no way out
        WHEN is_blocked(link, item.workspace_id, item.type_id) THEN 'blocked'
        ELSE 'live'
    END;
END $$;

CREATE FUNCTION is_live(link entities_link) RETURNS boolean LANGUAGE sql STABLE
RETURN status_of(link) = 'live';

-- A pin holds while the link's maker could pin it again. `only_item` narrows the answer to one.
CREATE FUNCTION pinned_items(link entities_link, only_item uuid) RETURNS SETOF uuid
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    held text[];
    with_settings uuid[];
BEGIN
    IF NOT EXISTS (SELECT FROM entities_linkpin WHERE link_id = link.id) THEN
        RETURN;
    END IF;
    held := permissions_of(link.maker_id, link.tenant_id, NULL::uuid);
    with_settings := ARRAY(
        SELECT workspace_id FROM accounts_setting WHERE tenant_id = link.tenant_id AND user_id IS NULL
          AND latchkey.governs_outsiders(key)
    );
    RETURN QUERY
    WITH pinned AS (
        SELECT item.id, item.owner_id, item.workspace_id, item.type_id, item.visibility, pin.is_approved,
            -- The settings are asked once for each place in which they can differ.
            CASE WHEN item.workspace_id = ANY (with_settings) THEN item.workspace_id END AS place
        FROM entities_linkpin pin JOIN entities_entity item ON item.id = pin.entity_id
        WHERE pin.link_id = link.id AND item.visibility <> 'private' AND (only_item IS NULL OR item.id = only_item)
    ), blocked AS MATERIALIZED (
        SELECT * FROM (SELECT DISTINCT place, type_id FROM pinned WHERE cardinality(with_settings) > 0 OFFSET 0) found
        WHERE is_blocked(link, place, type_id)
    )
    SELECT pinned.id FROM pinned
    WHERE NOT EXISTS (SELECT FROM blocked WHERE type_id = pinned.type_id AND place IS NOT DISTINCT FROM pinned.place)
      AND CASE -- the first two spare most rows the call
        WHEN owner_id = link.maker_id THEN 'entities.own.share' = ANY (held)
            OR 'entities.own.share' = ANY (permissions_of(link.maker_id, link.tenant_id, workspace_id))
        WHEN is_approved AND is_team_visible(visibility::text) THEN 'entities.team.read' = ANY (held)
            OR 'entities.team.read' = ANY (permissions_of(link.maker_id, link.tenant_id, workspace_id))
        ELSE allows(pinned.id, 'share', link.maker_id)
    END;
END $$;

CREATE FUNCTION shows_pinned(link entities_link, item uuid) RETURNS boolean LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
BEGIN
    RETURN is_live(link) AND EXISTS (SELECT FROM pinned_items(link, item));
END $$;

-- Whether a link's terms and the settings let it show contents of this sort.
CREATE FUNCTION passes_down(link entities_link, type uuid, is_attachment boolean) RETURNS boolean
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
BEGIN
    RETURN NOT link.upload_only AND (link.include_files OR NOT is_attachment)
        AND NOT is_blocked(link, (SELECT workspace_id FROM entities_entity WHERE id = link.entity_id), type);
END $$;

-- An attachment shows only with its record.
CREATE FUNCTION is_record_blocked(link entities_link, attachment uuid) RETURNS boolean
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
BEGIN
    RETURN (
        SELECT is_blocked(link, workspace_id, type_id) FROM entities_entity
        WHERE id = (SELECT parent_id FROM entities_entity WHERE id = attachment)
    );
END $$;

CREATE FUNCTION shows_inside(link entities_link, item uuid) RETURNS boolean LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    line record;
BEGIN
    SELECT item_type_id, is_attachment INTO line FROM entities_inheritance
    WHERE item_id = item AND source_id = link.entity_id AND NOT is_held_back;
    RETURN FOUND AND passes_down(link, line.item_type_id, line.is_attachment)
        AND NOT (line.is_attachment AND is_record_blocked(link, item));
END $$;

-- The live links that show an item: its own, those of what it inherits from, and those of other items that pin it.
CREATE FUNCTION by_link(item uuid) RETURNS SETOF entities_link LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT * FROM entities_link link WHERE entity_id = item AND is_live(link)
    UNION ALL
    SELECT above.* FROM entities_inheritance line, LATERAL (
        SELECT * FROM entities_link link WHERE entity_id = source_id
          AND CASE WHEN entity_id = source_id THEN is_live(link) AND shows_inside(link, item) END OFFSET 0
    ) above WHERE line.item_id = item
    UNION ALL
    SELECT link.* FROM entities_linkpin pin JOIN entities_link link ON (link.tenant_id, link.id) = (pin.tenant_id, pin.link_id)
    -- CASE, so that only this item's links are judged.
    WHERE pin.entity_id = item AND CASE WHEN pin.link_id = link.id THEN shows_pinned(link, item) END;
END;
