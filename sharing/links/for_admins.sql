-- An admin may end or revive the links of an item that they cannot read. Neither function shows them a token.
CREATE FUNCTION latchkey_private.link_for_admin(wanted uuid) RETURNS entities_link
LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    link entities_link;
BEGIN
    IF latchkey.has('links.admin.manage') THEN
        PERFORM FROM entities_entity
        WHERE id = (SELECT entity_id FROM entities_link WHERE id = wanted AND tenant_id = latchkey.tenant_id())
        FOR NO KEY UPDATE;
        SELECT * INTO link FROM entities_link WHERE id = wanted AND tenant_id = latchkey.tenant_id() AND revoked_at IS NULL;
    END IF;
    RETURN link;
END $$;

CREATE FUNCTION latchkey.revoke_link_as_admin(wanted uuid) RETURNS boolean
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    link entities_link := latchkey_private.link_for_admin(wanted);
    item entities_entity;
    earlier text;
    expired uuid[];
BEGIN
    IF link.id IS NULL THEN
        RETURN false;
    END IF;
    PERFORM latchkey_private.log_for_link(
        link, 'link.revoked', jsonb_build_object('status', latchkey_private.status_of(link)), '{"status": "revoked"}'
    );
    UPDATE entities_link SET revoked_at = latchkey.clock() WHERE id = link.id;
    IF link.is_public THEN
        SELECT * INTO item FROM entities_entity WHERE id = link.entity_id;
        earlier := item.visibility_before_public;
        -- As for an owner: shares and links made in the meantime have turned a private item into a shared one.
        IF earlier = 'private' AND EXISTS (
            SELECT FROM latchkey_private.all_shares WHERE entity_id = item.id AND role <> 'owner' AND latchkey.unexpired(expires_at)
            UNION ALL SELECT FROM entities_link WHERE entity_id = item.id AND revoked_at IS NULL
        ) THEN
            earlier := 'shared';
        ELSIF earlier = 'private' THEN
            expired := ARRAY(SELECT id FROM latchkey_private.all_shares WHERE entity_id = item.id AND role <> 'owner');
            PERFORM latchkey_private.log_share_ending(share) FROM latchkey_private.all_shares share WHERE id = ANY (expired);
            DELETE FROM entities_usergrant WHERE id = ANY (expired);
            DELETE FROM entities_teamgrant WHERE id = ANY (expired);
            DELETE FROM entities_pendingshare WHERE id = ANY (expired);
            UPDATE sharing_sharerequest SET status = 'withdrawn' WHERE entity_id = item.id AND status = 'pending';
        END IF;
        PERFORM latchkey_private.change_visibility(item, earlier);
    END IF;
    RETURN true;
END $$;

-- The link passes to the item's primary owner, since a maker must be able to share the item.
CREATE FUNCTION latchkey.adopt_link_as_admin(wanted uuid, OUT status text, OUT former_maker uuid)
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    link entities_link := latchkey_private.link_for_admin(wanted);
    heir uuid := (SELECT owner_id FROM entities_entity WHERE id = link.entity_id);
BEGIN
    IF link.id IS NULL THEN
        RETURN;
    END IF;
    former_maker := link.maker_id;
    IF latchkey_private.status_of(link) = 'suspended' AND latchkey_private.allows(link.entity_id, 'share', heir) THEN
        PERFORM latchkey_private.log_for_link(
            link, 'link.adopted', jsonb_build_object('makerId', link.maker_id), jsonb_build_object('makerId', heir)
        );
        UPDATE entities_link SET maker_id = heir, suspended_at = NULL WHERE id = link.id RETURNING * INTO link;
    END IF;
    status := latchkey_private.status_of(link);
END $$;
