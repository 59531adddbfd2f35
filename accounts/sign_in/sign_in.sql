GRANT SELECT, INSERT, UPDATE, DELETE ON accounts_tokenfamily TO :web;
CREATE POLICY own ON accounts_tokenfamily USING (user_id = (SELECT latchkey.user_id()));

-- What every request reads about its caller. Row security binds both; they are functions for the sake of their kept plans.

CREATE FUNCTION latchkey.token_holder(family uuid) RETURNS jsonb LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN (
        SELECT to_jsonb(account) FROM accounts_user account
        WHERE id = (SELECT user_id FROM accounts_tokenfamily WHERE id = family) AND is_active
    );
END $$;

GRANT SELECT ON account_emailaddress TO :web;
CREATE POLICY own ON account_emailaddress USING (user_id = (SELECT latchkey.user_id()));

GRANT SELECT, INSERT, UPDATE, DELETE ON mfa_authenticator TO :web;
CREATE POLICY own ON mfa_authenticator USING (user_id = (SELECT latchkey.user_id()));

-- allauth's tables of providers and their tokens stay closed: the one is set in the environment, the other never kept.
GRANT SELECT, INSERT, DELETE ON socialaccount_socialaccount TO :web;
CREATE POLICY own ON socialaccount_socialaccount USING (user_id = (SELECT latchkey.user_id()));

-- Callable with no principal; `accounts/lookups.py` lists all such lookups.
CREATE FUNCTION latchkey.user_id_for_subject(provider_key text, subject text) RETURNS uuid
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN (SELECT user_id FROM socialaccount_socialaccount WHERE provider = provider_key AND uid = subject);

-- False if another account has the address.
CREATE FUNCTION latchkey.change_own_address(address text) RETURNS boolean
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    -- Removal and demotion withdraw a member's invitations by address, and would miss those to a former one.
    UPDATE accounts_invitation SET withdrawn_at = latchkey.clock()
    WHERE email = (SELECT email FROM accounts_user WHERE id = latchkey.user_id())
      AND tenant_id IN (SELECT tenant_id FROM accounts_membership WHERE user_id = latchkey.user_id())
      AND accepted_at IS NULL AND withdrawn_at IS NULL;
    UPDATE accounts_user SET email = address WHERE id = latchkey.user_id();
    RETURN FOUND;
EXCEPTION WHEN unique_violation THEN
    RETURN false;
END $$;
