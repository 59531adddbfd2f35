-- An admin may invite a guest to any form that they can open, though they could not share it.
CREATE FUNCTION latchkey_private.is_form(item uuid) RETURNS boolean LANGUAGE sql STABLE SET search_path = pg_catalog, public, pg_temp
RETURN EXISTS (
    SELECT FROM entities_entity entity JOIN entities_entitytype type ON type.id = type_id
    WHERE entity.id = item AND type.slug = 'view' AND entity.fields #> '{payload,form}' = 'true'
);

CREATE FUNCTION latchkey_private.may_invite_to(item uuid, tenant uuid, person uuid) RETURNS boolean
LANGUAGE sql STABLE SET search_path = pg_catalog, public, pg_temp
RETURN latchkey_private.is_form(item) AND latchkey_private.allows(item, 'read', person)
    AND 'members.admin.manage' = ANY (latchkey_private.permissions_of(person, tenant, NULL));

-- A pending share holds only while whoever made it could make it again.
CREATE FUNCTION latchkey_private.valid_shares(tenant uuid, address text) RETURNS SETOF entities_pendingshare
LANGUAGE sql STABLE SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT share.* FROM entities_pendingshare share
    WHERE share.tenant_id = tenant AND share.email = address AND latchkey.unexpired(share.expires_at)
      AND (
          latchkey_private.allows(share.entity_id, 'share', share.granted_by_id)
          OR share.role = 'viewer' AND latchkey_private.may_invite_to(share.entity_id, tenant, share.granted_by_id)
      );
END;

-- It goes with the caller's invitation of that address to that form. A share that waits there already is left as it is.
CREATE FUNCTION latchkey.share_form_as_admin(form uuid, address text) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    tenant uuid := latchkey.tenant_id();
BEGIN
    PERFORM FROM entities_entity WHERE id = form AND tenant_id = tenant FOR NO KEY UPDATE;
    IF (
        latchkey.has('members.admin.manage') AND latchkey.has('entities.own.share') AND latchkey.can(form, 'read')
        AND latchkey_private.is_form(form) AND latchkey.may_expose(form)
        AND EXISTS (
            SELECT FROM accounts_invitation sent
            WHERE tenant_id = tenant AND email = address AND view_id = form AND invited_by_id = latchkey.user_id()
              AND latchkey_private.is_open(sent)
        )
    ) IS NOT TRUE THEN
        RAISE insufficient_privilege USING MESSAGE = 'Only an admin who can open a form invites a guest to it.';
    END IF;
    IF EXISTS (SELECT FROM latchkey_private.valid_shares(tenant, address) WHERE entity_id = form) THEN
        RETURN;
    END IF;
    DELETE FROM entities_pendingshare WHERE entity_id = form AND email = address;
    INSERT INTO entities_pendingshare (id, created_at, tenant_id, entity_id, email, role, granted_by_id)
    VALUES (gen_random_uuid(), latchkey.clock(), tenant, form, address, 'viewer', latchkey.user_id());
    PERFORM latchkey_private.log(
        tenant, 'share.added', form, jsonb_build_object('name', address, 'email', address, 'userId', NULL),
        NULL, '{"role": "viewer", "expiresAt": null}'
    );
END $$;

-- One that outside sharing has suspended is no reason to join, though it is kept for someone who does.
CREATE FUNCTION latchkey_private.claimable_shares(tenant uuid, address text) RETURNS SETOF uuid
LANGUAGE sql STABLE SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT share.id FROM latchkey_private.valid_shares(tenant, address) share JOIN entities_entity item ON item.id = share.entity_id
    WHERE latchkey_private.sharing_mode(item.tenant_id, item.workspace_id, item.type_id) <> 'off';
END;

CREATE OR REPLACE FUNCTION latchkey_private.share_waits_for(tenant uuid, address text) RETURNS boolean LANGUAGE sql STABLE
RETURN EXISTS (SELECT FROM latchkey_private.claimable_shares(tenant, address));

CREATE OR REPLACE FUNCTION latchkey_private.form_waiting_for(tenant uuid, address text, wanted uuid)
RETURNS TABLE (name text, description text) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT form.title::text, form.description FROM entities_entity form
    WHERE form.id = wanted AND latchkey_private.is_form(form.id) AND (
        EXISTS (
            SELECT FROM entities_pendingshare share
            WHERE share.entity_id = form.id AND share.id IN (SELECT latchkey_private.claimable_shares(tenant, address))
        )
        OR EXISTS (SELECT FROM accounts_user guest WHERE guest.email = address AND latchkey_private.allows(form.id, 'read', guest.id))
    );
END;

-- Row security binds it.
CREATE OR REPLACE FUNCTION latchkey.caller_shared_with(tenant uuid, address text) RETURNS boolean LANGUAGE sql STABLE
RETURN EXISTS (SELECT FROM entities_pendingshare WHERE tenant_id = tenant AND email = address);

-- Joining proves the address, whichever invitation it was by.
CREATE FUNCTION latchkey_private.claim_pending_shares() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    address text := (SELECT email FROM accounts_user WHERE id = NEW.user_id);
    share entities_pendingshare;
BEGIN
    -- Wait for any change to these items' sharing, so that a share being removed is not claimed.
    PERFORM FROM entities_entity
    WHERE id IN (SELECT entity_id FROM entities_pendingshare WHERE tenant_id = NEW.tenant_id AND email = address)
    ORDER BY id FOR SHARE;
    FOR share IN SELECT * FROM latchkey_private.valid_shares(NEW.tenant_id, address) LOOP
        DELETE FROM entities_usergrant WHERE content_object_id = share.entity_id AND user_id = NEW.user_id AND NOT latchkey.unexpired(expires_at);
        INSERT INTO entities_usergrant
            (id, created_at, tenant_id, content_object_id, user_id, permission_id, granted_by_id, expires_at)
        SELECT share.id, share.created_at, share.tenant_id, share.entity_id, NEW.user_id, id, share.granted_by_id, share.expires_at
        FROM auth_permission WHERE latchkey.rank_of_permission(id) = latchkey.rank_of_role(share.role)
        ON CONFLICT DO NOTHING; -- a member's own live share stands
        CONTINUE WHEN NOT FOUND;
        PERFORM latchkey_private.log(
            share.tenant_id, 'share.claimed', share.entity_id,
            jsonb_build_object('name', address, 'email', address, 'userId', NEW.user_id),
            NULL, jsonb_build_object('role', share.role, 'expiresAt', share.expires_at)
        );
    END LOOP;
    PERFORM latchkey_private.log_share_ending(lapsed) FROM latchkey_private.all_shares lapsed
    WHERE tenant_id = NEW.tenant_id AND email = address AND user_id IS NULL
      AND NOT EXISTS (SELECT FROM entities_usergrant WHERE id = lapsed.id);
    DELETE FROM entities_pendingshare WHERE tenant_id = NEW.tenant_id AND email = address;
    RETURN NULL;
END $$;
CREATE TRIGGER claim_pending_shares AFTER INSERT ON accounts_membership
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.claim_pending_shares();
-- A member accepts an invitation too, when the share was made before the address became theirs.
CREATE TRIGGER claim_pending_shares_again AFTER UPDATE OF role_id ON accounts_membership
    FOR EACH ROW WHEN (NEW.user_id = latchkey.user_id()) EXECUTE FUNCTION latchkey_private.claim_pending_shares();
