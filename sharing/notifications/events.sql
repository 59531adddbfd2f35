-- What makes a notice, and for whom. The web's role cannot insert one, since it would be in another person's list.

-- For a notice that is mailed at once, given when the last one like it was or will be.
CREATE FUNCTION latchkey_private.next_mail(kind text, last timestamptz) RETURNS timestamptz LANGUAGE sql STABLE
RETURN CASE
    WHEN kind = 'mention' THEN latchkey.clock()
    WHEN kind = 'link_opened' THEN CASE WHEN last IS NULL OR last <= latchkey.clock() - interval '1 hour' THEN latchkey.clock() END
    WHEN kind IN ('comment', 'version') THEN CASE
        WHEN last > latchkey.clock() THEN last
        ELSE greatest(latchkey.clock(), last + interval '15 minutes')
    END
    -- The other kinds have a mail of their own, which the caller sends.
END;

-- It joins the last notice of its kind about the item, if that is unread or less than an hour old.
-- Shares and answers never join. Returns null for anyone who is not an active member.
CREATE FUNCTION latchkey_private.add_notice(
    tenant uuid, person uuid, of_kind text, item uuid, subject uuid, who text, words text DEFAULT '', part_of uuid DEFAULT NULL
) RETURNS uuid LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    added uuid := gen_random_uuid();
    joined uuid;
    due timestamptz;
BEGIN
    PERFORM FROM accounts_membership membership JOIN accounts_user account ON account.id = user_id AND is_active AND NOT is_agent
    WHERE tenant_id = tenant AND user_id = person FOR KEY SHARE OF membership;
    IF NOT FOUND THEN
        RETURN NULL;
    END IF;
    PERFORM pg_advisory_xact_lock(hashtextextended(concat('notice ', of_kind, coalesce(item, person)), 0));
    SELECT notification_id INTO joined FROM (
        SELECT * FROM sharing_notice
        WHERE (entity_id = item OR item IS NULL AND entity_id IS NULL) AND user_id = person AND kind = of_kind AND tenant_id = tenant
        ORDER BY created_at DESC LIMIT 1
    ) last WHERE (read_at IS NULL OR created_at > latchkey.clock() - interval '1 hour')
        AND (of_kind IN ('comment', 'mention', 'link_opened', 'upload', 'version') OR of_kind ~ '_request$');
    due := CASE latchkey_private.mail_frequency(tenant, person, of_kind)
        WHEN 'daily' THEN latchkey_private.next_daily_mail()
        WHEN 'immediate' THEN latchkey_private.next_mail(
            of_kind, (SELECT max(mail_at) FROM sharing_notice WHERE entity_id = item AND user_id = person AND kind = of_kind)
        )
    END;
    INSERT INTO sharing_notice
        (id, created_at, tenant_id, user_id, kind, entity_id, subject_id, notification_id, actor_name, message, mail_at, is_mail_owed)
    VALUES (
        added, latchkey.clock(), tenant, person, of_kind, item, subject, coalesce(part_of, joined, added), who, words, due, due IS NOT NULL
    );
    RETURN added;
END $$;

-- For the kinds that have a mail of their own. One row if the address is a member's, and otherwise none.
CREATE FUNCTION latchkey.notify(address text, of_kind text, items uuid[], subject uuid, who text, words text)
RETURNS TABLE (tenant uuid, person uuid, notices uuid[], frequency text)
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    together uuid := CASE WHEN cardinality(items) > 1 THEN gen_random_uuid() END;
    asked sharing_accessrequest := (SELECT request FROM sharing_accessrequest request WHERE id = subject);
BEGIN
    IF (CASE
        WHEN of_kind = 'access_request' THEN asked.user_id = latchkey.user_id() AND asked.tenant_id = latchkey.claim('tenant_id')
        WHEN of_kind = 'access_declined' THEN latchkey.can(asked.entity_id, 'share') AND (items = '{}' OR items = ARRAY[asked.entity_id])
        WHEN of_kind IN ('workspace_request', 'workspace_granted', 'workspace_declined') THEN items = '{}' AND EXISTS (
            SELECT FROM sharing_workspacerequest WHERE id = subject AND CASE of_kind
                WHEN 'workspace_request' THEN user_id = latchkey.user_id() ELSE latchkey.has('workspaces.team.manage', workspace_id)
            END AND tenant_id = latchkey.claim('tenant_id')
        )
        WHEN of_kind IN ('approval_request', 'approval_answer', 'approval_revoked') THEN EXISTS (
            SELECT FROM sharing_sharerequest WHERE id = subject AND tenant_id = latchkey.tenant_id() AND items = ARRAY[entity_id]
              AND (latchkey.can(entity_id, 'read') OR latchkey.has('share_requests.admin.manage'))
        )
        WHEN of_kind IN ('share', 'access_granted', 'upload') THEN (
            SELECT bool_and(latchkey.can(item, 'read')) AND latchkey.has('members.team.read') FROM unnest(items) item
        )
    END) IS NOT TRUE THEN
        RAISE insufficient_privilege USING MESSAGE = 'The caller has no part in that event.';
    END IF;
    IF of_kind = 'access_request' THEN
        items := ARRAY[asked.entity_id]; -- whoever asks is not told which item it is
    END IF;
    tenant := latchkey.claim('tenant_id');
    person := (SELECT id FROM accounts_user WHERE email = address);
    notices := array_remove(ARRAY(
        SELECT latchkey_private.add_notice(tenant, person, of_kind, item, subject, who, words, together)
        FROM unnest(CASE WHEN items = '{}' THEN '{NULL}' ELSE items END) item ORDER BY item
    ), NULL);
    frequency := latchkey_private.mail_frequency(tenant, person, of_kind);
    IF notices <> '{}' THEN
        RETURN NEXT;
    END IF;
END $$;

-- Once a request is answered, it no longer waits for anyone who was told of it. Nor do the ones that it replaced.
CREATE FUNCTION latchkey_private.settle_notices() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    settled uuid[] := ARRAY[NEW.id];
BEGIN
    IF TG_TABLE_NAME = 'sharing_accessrequest' THEN
        settled := ARRAY(SELECT id FROM sharing_accessrequest WHERE entity_id = NEW.entity_id AND user_id = NEW.user_id);
    ELSIF TG_TABLE_NAME = 'sharing_workspacerequest' THEN
        settled := ARRAY(SELECT id FROM sharing_workspacerequest WHERE workspace_id = NEW.workspace_id AND user_id = NEW.user_id);
    END IF;
    UPDATE sharing_notice SET read_at = latchkey.clock()
    WHERE subject_id = ANY (settled) AND kind IN ('access_request', 'approval_request', 'workspace_request') AND read_at IS NULL;
    RETURN NULL;
END $$;
CREATE TRIGGER settle_notices AFTER UPDATE OF status ON sharing_accessrequest FOR EACH ROW
    WHEN (NEW.status IN ('approved', 'rejected')) EXECUTE FUNCTION latchkey_private.settle_notices();
CREATE TRIGGER settle_notices AFTER UPDATE OF status ON sharing_workspacerequest FOR EACH ROW
    WHEN (NEW.status IN ('approved', 'rejected')) EXECUTE FUNCTION latchkey_private.settle_notices();
CREATE TRIGGER settle_notices AFTER UPDATE OF status ON sharing_sharerequest FOR EACH ROW
    WHEN (NEW.status <> OLD.status) EXECUTE FUNCTION latchkey_private.settle_notices();

-- A mention of someone who cannot read the item is kept too. Its policy hides it until they can.
CREATE FUNCTION latchkey.notify_of_comment(wanted uuid, mentioned uuid[], is_new boolean) RETURNS void
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT latchkey_private.add_notice(comment.tenant_id, person, told.kind, comment.entity_id, comment.id, '')
    FROM entities_comment comment, LATERAL (
        SELECT unnest(mentioned), 'mention' WHERE latchkey.has('members.team.read') AND comment.link_id IS NULL
        UNION
        SELECT follower, 'comment' FROM (
            SELECT user_id FROM latchkey_private.held WHERE item_id = comment.entity_id AND role = 'owner'
            UNION SELECT author_id FROM entities_comment WHERE entity_id = comment.entity_id AND link_id IS NULL
            UNION SELECT maker_id FROM entities_link WHERE id = comment.link_id
        ) followers (follower)
        WHERE is_new AND follower <> ALL (mentioned) AND latchkey_private.allows(comment.entity_id, 'read', follower)
    ) told (person, kind)
    WHERE comment.id = wanted AND latchkey.is_own_comment(comment) AND person <> comment.author_id
      AND NOT ((comment.team_only OR comment.link_id IS NOT NULL) AND latchkey_private.is_outsider(person, comment.tenant_id))
      AND NOT EXISTS (SELECT FROM sharing_notice WHERE subject_id = wanted AND user_id = person AND kind = told.kind);
END;

-- A visitor is known by the address that they proved, or else the name that they gave. All others count as one.
CREATE FUNCTION latchkey_private.notify_of_first_open() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    who text := coalesce(nullif(NEW.email, ''), nullif(NEW.name, '') || ' (unverified)', '');
    item uuid;
    told uuid[];
BEGIN
    IF EXISTS (SELECT FROM sharing_notice WHERE subject_id = NEW.link_id AND actor_name = who) THEN
        RETURN NULL;
    END IF;
    -- A visitor does not wait for this: not while the item is being deleted, nor while another request notes the same open.
    SELECT entity.id, ARRAY[maker_id, owner_id] INTO item, told
    FROM entities_link link JOIN entities_entity entity ON entity.id = link.entity_id
    WHERE link.id = NEW.link_id AND NOT is_for_members FOR KEY SHARE OF entity SKIP LOCKED;
    IF NOT FOUND OR latchkey.user_id() = ANY (told) OR NOT pg_try_advisory_xact_lock(hashtextextended('open' || NEW.link_id || who, 0)) THEN
        RETURN NULL;
    END IF;
    PERFORM latchkey_private.add_notice(NEW.tenant_id, person, 'link_opened', item, NEW.link_id, who)
    FROM (SELECT DISTINCT unnest(told)) people (person)
    WHERE NOT EXISTS (SELECT FROM sharing_notice WHERE subject_id = NEW.link_id AND actor_name = who);
    RETURN NULL;
END $$;
CREATE TRIGGER notify_of_first_open AFTER INSERT ON sharing_linkvisit FOR EACH ROW
    WHEN (NEW.kind = 'open' AND NEW.link_id = latchkey.claim('link_id')) EXECUTE FUNCTION latchkey_private.notify_of_first_open();

CREATE FUNCTION latchkey_private.notify_of_version() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    PERFORM latchkey_private.add_notice(NEW.tenant_id, user_id, 'version', NEW.document_id, NULL, NEW.author_name)
    FROM (
        SELECT user_id FROM latchkey_private.held WHERE item_id = NEW.document_id
        UNION SELECT user_id FROM entities_favourite WHERE entity_id = NEW.document_id
    ) followers
    WHERE user_id <> latchkey.user_id() AND latchkey_private.allows(NEW.document_id, 'read', user_id);
    RETURN NULL;
END $$;
CREATE TRIGGER notify_of_version AFTER INSERT ON entities_documentfile FOR EACH ROW
    WHEN (NEW.number > 1 AND latchkey.user_id() IS NOT NULL) EXECUTE FUNCTION latchkey_private.notify_of_version();
