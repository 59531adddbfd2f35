-- Who sees a notice, and when it is mailed. `events.sql` adds them.

GRANT SELECT, UPDATE (read_at) ON sharing_notice TO :web;
-- A notice shows for as long as the person's own policies show them what it tells of.
CREATE POLICY own ON sharing_notice USING (
    user_id = (SELECT latchkey.user_id())
    AND tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('entities.own.read'))
    AND CASE
        WHEN kind IN ('comment', 'mention') THEN EXISTS (SELECT FROM entities_comment WHERE id = subject_id OFFSET 0)
        WHEN kind = 'access_request' THEN EXISTS (SELECT FROM sharing_accessrequest WHERE id = subject_id OFFSET 0)
        -- An admin reads the request, and perhaps not its item.
        WHEN kind IN ('approval_request', 'approval_answer', 'approval_revoked')
            THEN EXISTS (SELECT FROM sharing_sharerequest WHERE id = subject_id AND status <> 'withdrawn' OFFSET 0)
        WHEN kind = 'workspace_request' THEN EXISTS (SELECT FROM sharing_workspacerequest WHERE id = subject_id OFFSET 0)
        -- An answer that names nothing.
        WHEN entity_id IS NULL THEN kind IN ('access_declined', 'workspace_granted', 'workspace_declined')
        WHEN NOT latchkey.can(entity_id, 'read') THEN false
        WHEN kind = 'link_opened' THEN EXISTS (SELECT FROM entities_link WHERE id = subject_id OFFSET 0)
        WHEN kind = 'upload' THEN latchkey.can(subject_id, 'read')
        ELSE true
    END
);

-- Every page asks this. Row security binds it; it is a function for the sake of its kept plan.
CREATE FUNCTION latchkey.unread_notifications(most integer) RETURNS bigint
LANGUAGE plpgsql STABLE SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_bitmapscan = off AS $$
BEGIN
    RETURN (SELECT count(*) FROM (SELECT DISTINCT notification_id FROM sharing_notice WHERE read_at IS NULL LIMIT most) unread);
END $$;

GRANT SELECT, INSERT, UPDATE (frequency) ON sharing_mailchoice TO :web;
CREATE POLICY own ON sharing_mailchoice
    USING (user_id = (SELECT latchkey.user_id()) AND tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('settings.own.read')))
    WITH CHECK (user_id = (SELECT latchkey.user_id()) AND tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('settings.own.update')));

CREATE FUNCTION latchkey_private.topic_of(kind text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN CASE
    WHEN kind IN ('share', 'mention', 'comment', 'upload', 'version') THEN kind || 's'
    WHEN kind = 'link_opened' THEN 'opens'
    ELSE 'requests'
END;

CREATE FUNCTION latchkey_private.mail_frequency(tenant uuid, person uuid, kind text) RETURNS text LANGUAGE sql STABLE
RETURN coalesce((
    SELECT frequency FROM sharing_mailchoice WHERE user_id = person AND tenant_id = tenant AND topic = latchkey_private.topic_of(kind)
), 'immediate');

-- The next 07:00 UTC.
CREATE FUNCTION latchkey_private.next_daily_mail() RETURNS timestamptz LANGUAGE sql STABLE
RETURN date_bin('1 day', latchkey.clock(), '2000-01-01 07:00Z') + interval '24 hours';

CREATE FUNCTION latchkey_private.follow_mail_choice() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    UPDATE sharing_notice SET is_mail_owed = NEW.frequency <> 'never',
        mail_at = CASE NEW.frequency WHEN 'immediate' THEN latchkey.clock() WHEN 'daily' THEN latchkey_private.next_daily_mail() END
    WHERE user_id = NEW.user_id AND tenant_id = NEW.tenant_id AND is_mail_owed AND latchkey_private.topic_of(kind) = NEW.topic;
    RETURN NULL;
END $$;
CREATE TRIGGER follow_mail_choice AFTER INSERT OR UPDATE ON sharing_mailchoice FOR EACH ROW
    WHEN (NEW.user_id = latchkey.user_id()) EXECUTE FUNCTION latchkey_private.follow_mail_choice();

-- For the worker, which has no principal. It gets ids only, and reads the rest as each person.

CREATE FUNCTION latchkey_private.require_worker() RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    IF latchkey.user_id() IS NOT NULL OR latchkey.claim('link_id') IS NOT NULL THEN
        RAISE insufficient_privilege USING MESSAGE = 'Only the worker does this.';
    END IF;
END $$;

CREATE FUNCTION latchkey.people_owed_mail() RETURNS TABLE (tenant uuid, person uuid)
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT latchkey_private.require_worker();
    SELECT DISTINCT tenant_id, user_id FROM sharing_notice WHERE is_mail_owed AND mail_at <= latchkey.clock();
END;

CREATE FUNCTION latchkey.take_notices_to_mail(tenant uuid, person uuid) RETURNS SETOF uuid
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT latchkey_private.require_worker();
    UPDATE sharing_notice SET is_mail_owed = false
    WHERE user_id = person AND tenant_id = tenant AND is_mail_owed AND mail_at <= latchkey.clock() RETURNING id;
END;

CREATE FUNCTION latchkey.mail_notices_again(ids uuid[]) RETURNS void
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT latchkey_private.require_worker();
    UPDATE sharing_notice SET is_mail_owed = true, mail_at = latchkey.clock()
    WHERE id = ANY (ids) AND latchkey_private.mail_frequency(tenant_id, user_id, kind) <> 'never';
END;

CREATE FUNCTION latchkey.forget_old_notices() RETURNS void
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT latchkey_private.require_worker();
    DELETE FROM sharing_notice WHERE created_at < latchkey.clock() - interval '90 days';
END;
