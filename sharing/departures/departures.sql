CREATE FUNCTION latchkey_private.log_member_shares_ending() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    PERFORM latchkey_private.log_share_ending(share) FROM latchkey_private.all_shares share
    WHERE user_id = OLD.user_id AND tenant_id = OLD.tenant_id;
    RETURN OLD;
END $$;
CREATE TRIGGER log_shares_ending BEFORE DELETE ON accounts_membership
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.log_member_shares_ending();

-- What a leaver had set in motion would otherwise wait for ever, or come back to life if they rejoined.
-- So would a share that waits at their own address.
CREATE FUNCTION latchkey_private.end_unfinished_sharing() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    waiting uuid[] := ARRAY(
        SELECT id FROM entities_pendingshare WHERE tenant_id = OLD.tenant_id
          AND (granted_by_id = OLD.user_id OR email = (SELECT email FROM accounts_user WHERE id = OLD.user_id))
    );
BEGIN
    PERFORM latchkey_private.log_share_ending(share) FROM latchkey_private.all_shares share WHERE id = ANY (waiting);
    DELETE FROM entities_pendingshare WHERE id = ANY (waiting);
    UPDATE sharing_accessrequest SET status = 'withdrawn'
    WHERE tenant_id = OLD.tenant_id AND user_id = OLD.user_id AND status = 'pending';
    RETURN NULL;
END $$;
CREATE TRIGGER end_unfinished_sharing AFTER DELETE ON accounts_membership
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.end_unfinished_sharing();

-- What removing a member would touch, as counts alone. No row for anyone but an admin.
CREATE FUNCTION latchkey.holdings_of(leaver uuid)
RETURNS TABLE (items bigint, shares bigint, teams bigint, workspaces bigint, keys bigint, links bigint, pending_shares bigint)
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT
        (SELECT count(*) FROM entities_entity WHERE tenant_id = tenant AND owner_id = leaver),
        (SELECT count(*) FROM entities_usergrant WHERE tenant_id = tenant AND user_id = leaver AND latchkey.unexpired(expires_at)),
        (SELECT count(*) FROM accounts_teammember WHERE tenant_id = tenant AND user_id = leaver),
        (SELECT count(*) FROM accounts_workspacemembership WHERE tenant_id = tenant AND user_id = leaver AND latchkey.unexpired(expires_at)),
        (SELECT count(*) FROM accounts_apikey
         WHERE tenant_id = tenant AND user_id = leaver AND revoked_at IS NULL AND latchkey.unexpired(expires_at)),
        (SELECT count(*) FROM entities_link link WHERE tenant_id = tenant AND maker_id = leaver AND latchkey_private.is_live(link)),
        (SELECT count(*) FROM entities_pendingshare WHERE tenant_id = tenant AND granted_by_id = leaver AND latchkey.unexpired(expires_at))
    FROM latchkey.tenant_id() tenant WHERE tenant IS NOT NULL AND latchkey.has('members.admin.manage');
END;

CREATE FUNCTION latchkey_private.require_can_own(person uuid, tenant uuid) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    PERFORM FROM accounts_membership WHERE tenant_id = tenant AND user_id = person FOR SHARE;
    IF 'entities.own.share' <> ALL (latchkey_private.permissions_of(person, tenant, NULL)) THEN
        RAISE insufficient_privilege USING MESSAGE = 'Their role does not let them own items.';
    END IF;
END $$;

-- Returns how many there were.
CREATE FUNCTION latchkey_private.pass_on_items(tenant uuid, leaver uuid, successor uuid) RETURNS integer
LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    passed integer;
BEGIN
    -- In the order that changes to many items take them.
    PERFORM FROM entities_entity WHERE tenant_id = tenant AND owner_id = leaver ORDER BY id FOR NO KEY UPDATE;
    PERFORM latchkey_private.log(
        tenant, 'owner.changed', id, '{}',
        (SELECT jsonb_build_object('id', leaver, 'name', display_name) FROM accounts_user WHERE id = leaver),
        (SELECT jsonb_build_object('id', successor, 'name', display_name) FROM accounts_user WHERE id = successor)
    ) FROM entities_entity WHERE tenant_id = tenant AND owner_id = leaver;
    WITH moved AS (
        UPDATE entities_entity SET owner_id = successor WHERE tenant_id = tenant AND owner_id = leaver RETURNING id
    ), needless AS (
        DELETE FROM entities_usergrant WHERE user_id = successor AND content_object_id IN (SELECT id FROM moved)
    )
    SELECT count(*) INTO passed FROM moved;
    RETURN passed;
END $$;

-- Removes a member and gives their items to a successor in one step, so that it cannot be used to take the items
-- of someone who stays. Returns how many items passed.
CREATE FUNCTION latchkey.remove_member(leaver uuid, successor uuid) RETURNS integer
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    tenant uuid := latchkey.tenant_id();
    passed integer := 0;
BEGIN
    PERFORM FROM accounts_membership
    WHERE tenant_id = tenant AND user_id = leaver AND latchkey.has('members.admin.manage')
      AND (leaver = latchkey.user_id() OR latchkey.can_assign(role_id))
    FOR UPDATE;
    IF NOT FOUND THEN
        RAISE insufficient_privilege;
    END IF;
    IF successor IS NOT NULL THEN
        PERFORM latchkey_private.require_can_own(successor, tenant);
        passed := latchkey_private.pass_on_items(tenant, leaver, successor);
    END IF;
    DELETE FROM accounts_membership WHERE tenant_id = tenant AND user_id = leaver;
    RETURN passed;
END $$;
