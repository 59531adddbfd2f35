-- No INSERT, and nothing for the requester to read back: either would tell them whether the item exists.
GRANT SELECT, UPDATE (status, role, reply, decided_by_name, decided_at) ON sharing_accessrequest TO :web;
CREATE POLICY sharers ON sharing_accessrequest
    USING (tenant_id = (SELECT latchkey.tenant_id()) AND latchkey.can(entity_id, 'share'));

-- Files a request for the item at an address, if there is one. Returns whom to tell, for the mail alone.
CREATE FUNCTION latchkey.request_access(request uuid, wanted uuid, type_slug text, wanted_slug text, wanted_role text, note text)
RETURNS TABLE (owner_email text, item_title text, tenant_slug text)
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    tenant uuid := (SELECT latchkey.tenant_id() WHERE latchkey.has('access_requests.own.create'));
    item entities_entity;
    is_repeat boolean;
BEGIN
    wanted := coalesce(wanted, (
        SELECT entity.id FROM entities_entity entity JOIN entities_entitytype kind ON kind.id = entity.type_id
        WHERE kind.tenant_id = tenant AND kind.slug = type_slug AND entity.tenant_id = tenant AND entity.slug = wanted_slug
    ), (
        SELECT entity.id FROM entities_formerslug former
        JOIN entities_entity entity ON entity.id = former.entity_id JOIN entities_entitytype kind ON kind.id = entity.type_id
        WHERE former.tenant_id = tenant AND former.slug = wanted_slug AND kind.slug = type_slug
        ORDER BY former.created_at DESC LIMIT 1
    ));
    SELECT * INTO item FROM entities_entity
    WHERE id = wanted AND trashed_at IS NULL AND (tenant_id = tenant OR latchkey.can(id, 'read')) FOR KEY SHARE;
    IF NOT FOUND OR latchkey.user_id() IS NULL OR item.owner_id = latchkey.user_id() THEN
        RETURN;
    END IF;

    WITH replaced AS (
        UPDATE sharing_accessrequest SET status = 'withdrawn'
        WHERE entity_id = item.id AND user_id = latchkey.user_id() AND status = 'pending' RETURNING role, message
    )
    SELECT EXISTS (SELECT FROM replaced WHERE role = wanted_role AND message = note) INTO is_repeat;
    INSERT INTO sharing_accessrequest
        (id, created_at, tenant_id, entity_id, user_id, name, email, role, message, status, reply, decided_by_name, knew_item)
    SELECT request, clock_timestamp(), item.tenant_id, item.id, id, display_name, email, wanted_role, note, 'pending', '', '',
        latchkey.can(item.id, 'read')
    FROM accounts_user WHERE id = latchkey.user_id();

    RETURN QUERY SELECT account.email::text, item.title::text, (SELECT slug::text FROM accounts_tenant WHERE id = item.tenant_id)
    FROM accounts_user account
    WHERE NOT is_repeat
      AND account.id IN (SELECT user_id FROM latchkey_private.held WHERE item_id = item.id)
      AND latchkey_private.allows(item.id, 'manage', account.id);
END $$;

-- Approving and revoking go by the address on a request, so that follows its account: the old one may pass to someone else.
CREATE FUNCTION latchkey_private.readdress_requests() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    UPDATE sharing_accessrequest SET email = NEW.email WHERE user_id = NEW.id AND status = 'pending';
    UPDATE sharing_sharerequest SET terms = terms || jsonb_build_object('email', NEW.email)
    WHERE status IN ('pending', 'approved') AND terms ->> 'email' = OLD.email
      AND tenant_id IN (SELECT tenant_id FROM accounts_membership WHERE user_id = NEW.id);
    RETURN NULL;
END $$;
CREATE TRIGGER readdress_requests AFTER UPDATE OF email ON accounts_user
    FOR EACH ROW WHEN (NEW.email <> OLD.email) EXECUTE FUNCTION latchkey_private.readdress_requests();
