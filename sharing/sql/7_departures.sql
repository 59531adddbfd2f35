-- What a leaver had set in motion would otherwise wait for ever, or come back to life if they rejoined.
CREATE FUNCTION latchkey_private.end_unfinished_sharing() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    PERFORM latchkey_private.log_share_ending(share) FROM latchkey_private.all_shares share
    WHERE id IN (SELECT id FROM entities_pendingshare WHERE tenant_id = OLD.tenant_id AND granted_by_id = OLD.user_id);
    DELETE FROM entities_pendingshare WHERE tenant_id = OLD.tenant_id AND granted_by_id = OLD.user_id;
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
