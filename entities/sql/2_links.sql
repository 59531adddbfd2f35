-- Whether the settings at an item's place forbid this link to show it.
CREATE FUNCTION latchkey_private.is_blocked(link entities_link, workspace uuid, type uuid) RETURNS boolean
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    IF NOT EXISTS (SELECT FROM latchkey_private.binding_tiers(link.tenant_id, workspace)) THEN
        RETURN false;
    END IF;
    RETURN latchkey_private.sharing_mode(link.tenant_id, workspace, type) = 'off' OR EXISTS (
        SELECT FROM latchkey_private.binding_tiers(link.tenant_id, workspace) tier
        WHERE CASE tier.key
            WHEN 'link_passcode_required' THEN tier.value = 'true' AND link.passcode_hash = ''
            WHEN 'link_max_days' THEN tier.value <> '0' AND (
                link.is_public OR NOT latchkey.unexpired(link.created_at + tier.value::integer * interval '24 hours')
            )
        END
    );
END $$;

-- Why a link does or does not work. It works only while its maker could make it again.
CREATE FUNCTION latchkey_private.status_of(link entities_link) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    item record;
BEGIN
    SELECT tenant_id, workspace_id, type_id, visibility INTO item FROM entities_entity WHERE id = link.entity_id;
    RETURN CASE
        WHEN link.revoked_at IS NOT NULL OR item.visibility = 'private' THEN 'revoked'
        WHEN link.is_public AND item.visibility <> 'public' THEN 'revoked'
        WHEN link.suspended_at IS NOT NULL THEN 'suspended'
        WHEN latchkey_private.allows(link.entity_id, 'share', link.maker_id) IS NOT TRUE THEN 'suspended'
        WHEN NOT latchkey.unexpired(link.expires_at) THEN 'expired'
        WHEN link.is_for_members THEN 'live' -- it is no way out
        WHEN latchkey_private.is_blocked(link, item.workspace_id, item.type_id) THEN 'blocked'
        ELSE 'live'
    END;
END $$;

CREATE FUNCTION latchkey_private.is_live(link entities_link) RETURNS boolean LANGUAGE sql STABLE
RETURN latchkey_private.status_of(link) = 'live';

CREATE FUNCTION latchkey.link_status(wanted uuid) RETURNS text
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN (SELECT latchkey_private.status_of(link) FROM entities_link link WHERE id = wanted AND latchkey.can(entity_id, 'share'));
END $$;

-- Callable with no principal; `accounts/lookups.py` lists all such lookups. It gives the link's own row,
-- which is what the link may read as a principal, and nothing of its item.
CREATE FUNCTION latchkey.live_link_for_digest(digest text) RETURNS SETOF jsonb
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN QUERY SELECT to_jsonb(link) FROM entities_link link
    WHERE link.token_digest = digest AND latchkey_private.is_live(link);
END $$;

-- The link that is the principal, while it is live.
CREATE FUNCTION latchkey.link_id() RETURNS uuid
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN (SELECT id FROM entities_link link WHERE id = latchkey.claim('link_id') AND latchkey_private.is_live(link));
END $$;

-- That link, if it opens for the caller. Above viewer it takes sign-in, and one for members takes a member.
CREATE FUNCTION latchkey_private.opened_link() RETURNS entities_link
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN (
        SELECT link FROM entities_link link
        WHERE id = latchkey.claim('link_id') AND latchkey_private.is_live(link)
          AND (role = 'viewer' OR EXISTS (SELECT FROM accounts_user WHERE id = latchkey.user_id() AND is_active))
          AND (NOT is_for_members OR 'entities.team.read' = ANY (latchkey_private.permissions_of(latchkey.user_id(), tenant_id, NULL)))
    );
END $$;

-- A pin holds while the link's maker could pin it again. `only_item` narrows the answer to one.
CREATE FUNCTION latchkey_private.pinned_items(link entities_link, only_item uuid) RETURNS SETOF uuid
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    held text[];
    with_settings uuid[];
BEGIN
    IF NOT EXISTS (SELECT FROM entities_linkpin WHERE link_id = link.id) THEN
        RETURN;
    END IF;
    held := latchkey_private.permissions_of(link.maker_id, link.tenant_id, NULL);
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
        WHERE latchkey_private.is_blocked(link, place, type_id)
    )
    SELECT pinned.id FROM pinned
    WHERE NOT EXISTS (SELECT FROM blocked WHERE type_id = pinned.type_id AND place IS NOT DISTINCT FROM pinned.place)
      AND CASE -- the first two spare most rows the call
        WHEN owner_id = link.maker_id THEN 'entities.own.share' = ANY (held)
            OR 'entities.own.share' = ANY (latchkey_private.permissions_of(link.maker_id, link.tenant_id, workspace_id))
        WHEN is_approved AND visibility IN ('tenant', 'public') THEN 'entities.team.read' = ANY (held)
            OR 'entities.team.read' = ANY (latchkey_private.permissions_of(link.maker_id, link.tenant_id, workspace_id))
        ELSE latchkey_private.allows(pinned.id, 'share', link.maker_id)
    END;
END $$;

CREATE FUNCTION latchkey.linked_items() RETURNS SETOF uuid
LANGUAGE plpgsql STABLE SECURITY DEFINER ROWS 5 SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    link entities_link;
BEGIN
    IF latchkey.claim('link_id') IS NOT NULL THEN
        link := latchkey_private.opened_link();
        RETURN QUERY SELECT link.entity_id WHERE link.id IS NOT NULL UNION ALL SELECT latchkey_private.pinned_items(link, NULL);
    END IF;
END $$;

CREATE FUNCTION latchkey_private.link_allows(item uuid, action text) RETURNS boolean
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    link entities_link := latchkey_private.opened_link();
    held text[] := latchkey_private.permissions_of(latchkey.user_id(), link.tenant_id, NULL);
    -- A viewer of the tenant is read-only by link too.
    writes boolean := item = link.entity_id AND (held = '{}' OR 'entities.own.update' = ANY (held));
BEGIN
    RETURN coalesce((item = link.entity_id OR EXISTS (SELECT FROM latchkey_private.pinned_items(link, item))) AND CASE action
        WHEN 'read' THEN true
        WHEN 'export' THEN link.allow_download
        WHEN 'comment' THEN writes AND link.role <> 'viewer'
        WHEN 'respond' THEN writes AND link.role <> 'viewer'
        WHEN 'update' THEN writes AND link.role = 'editor'
    END, false);
END $$;

-- An item that goes private or into the trash drops out for good.
CREATE FUNCTION latchkey_private.unpin() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    PERFORM latchkey_private.log(tenant_id, 'link.unpinned', entity_id, jsonb_build_object('linkId', link_id), NULL, NULL)
    FROM entities_linkpin WHERE entity_id = NEW.id;
    DELETE FROM entities_linkpin WHERE entity_id = NEW.id;
    RETURN NULL;
END $$;
CREATE TRIGGER unpin AFTER UPDATE OF visibility, trashed_at ON entities_entity
    FOR EACH ROW WHEN (NEW.visibility = 'private' OR NEW.trashed_at IS NOT NULL) EXECUTE FUNCTION latchkey_private.unpin();

-- A suspended link stays so until it is adopted. This runs after each change that can end a maker's right, and
-- also before each that could bring it back, since a share expires with no write at all.
CREATE FUNCTION latchkey_private.suspend_lapsed_links() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    changed uuid := coalesce(to_jsonb(NEW), to_jsonb(OLD)) ->> TG_ARGV[1];
    item uuid := CASE TG_ARGV[0] WHEN 'item' THEN changed END;
    maker uuid := CASE TG_ARGV[0] WHEN 'maker' THEN changed END;
    link record;
BEGIN
    FOR link IN
        UPDATE entities_link SET suspended_at = latchkey.clock()
        WHERE (entity_id = item OR maker_id = maker) AND revoked_at IS NULL AND suspended_at IS NULL
          AND EXISTS (SELECT FROM entities_entity WHERE id = entity_id)
          AND NOT latchkey_private.allows(entity_id, 'share', maker_id)
        RETURNING id, tenant_id, entity_id, is_public
    LOOP
        PERFORM latchkey_private.log(
            link.tenant_id, 'link.suspended', link.entity_id,
            jsonb_build_object('linkId', link.id, 'isPublic', link.is_public), NULL, '{"status": "suspended"}'
        );
    END LOOP;
    RETURN NEW;
END $$;

DO $$ DECLARE watched record; BEGIN
    FOR watched IN SELECT * FROM (VALUES
        ('entities_usergrant',           'item',  'content_object_id', true,  'UPDATE OF user_id, permission_id, expires_at'),
        ('entities_teamgrant',           'item',  'content_object_id', true,  'UPDATE OF group_id, permission_id, expires_at'),
        ('entities_entity',              'item',  'id',                false, 'UPDATE OF editors_can_share, owner_id, workspace_id'),
        ('accounts_membership',          'maker', 'user_id',           true,  'UPDATE'),
        ('accounts_workspacemembership', 'maker', 'user_id',           true,  'UPDATE'),
        ('accounts_teammember',          'maker', 'user_id',           true,  'UPDATE'),
        ('accounts_user',                'maker', 'id',                false, 'UPDATE OF is_active')
    ) AS tables (name, kind, id_column, row_is_a_right, change) LOOP
        EXECUTE format(
            'CREATE TRIGGER suspend_links_before BEFORE %2$s ON %1$I
                FOR EACH ROW EXECUTE FUNCTION latchkey_private.suspend_lapsed_links(%4$L, %5$L);
             CREATE TRIGGER suspend_links_after AFTER %3$s ON %1$I
                FOR EACH ROW EXECUTE FUNCTION latchkey_private.suspend_lapsed_links(%4$L, %5$L)',
            watched.name,
            concat(CASE WHEN watched.row_is_a_right THEN 'INSERT OR ' END, watched.change),
            concat(CASE WHEN watched.row_is_a_right THEN 'DELETE OR ' END, watched.change),
            watched.kind, watched.id_column
        );
    END LOOP;
END $$;
