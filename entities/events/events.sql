-- Events come from rows that are written anyway, so each is queued in the transaction of its change, whichever way the
-- change came. The web's role reaches neither table, except through `take_events`.

-- For the trigger on a subscriber's own table. No kinds, or no listener, ends the subscription.
-- The job is called with `subscription_id`, `user_id` and `tenant_id`.
CREATE FUNCTION latchkey_private.subscribe(subscriber uuid, tenant uuid, listener uuid, workspace uuid, wanted text[], task text)
RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    IF listener IS NULL OR coalesce(cardinality(wanted), 0) = 0 THEN
        DELETE FROM entities_subscription WHERE id = subscriber;
        RETURN;
    END IF;
    -- A deletion was judged for the listener of its time.
    DELETE FROM entities_queuedevent WHERE subscription_id = subscriber AND kind = 'item.deleted'
      AND listener <> (SELECT user_id FROM entities_subscription WHERE id = subscriber);
    INSERT INTO entities_subscription (id, created_at, tenant_id, user_id, workspace_id, kinds, job)
    VALUES (subscriber, now(), tenant, listener, workspace, wanted, task)
    ON CONFLICT (id) DO UPDATE SET user_id = listener, workspace_id = workspace, kinds = wanted, job = task;
END $$;

-- Whether the caller may know of an event now. It asks what the item's activity and its history ask.
CREATE FUNCTION latchkey_private.may_know(kind text, item uuid) RETURNS boolean
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    -- The trash is hidden from everyone, so a deletion is queued only for those who could read the item until then.
    -- It is not judged again, which would tell an item in the trash from one that was restored and hidden.
    IF kind = 'item.deleted' THEN
        RETURN latchkey.has('entities.own.read');
    END IF;
    RETURN latchkey.can(item, 'read') AND CASE
        WHEN kind IN ('item.opened', 'item.downloaded', 'link.opened', 'link.downloaded')
            THEN latchkey.has('audit.admin.read') OR latchkey.can(item, 'manage')
        WHEN kind = 'parent.changed' THEN latchkey.has('members.team.read') AND (
            latchkey.can(item, 'manage') OR EXISTS (SELECT FROM entities_entity WHERE id = item AND latchkey.can(parent_id, 'read'))
        )
        WHEN starts_with(kind, 'item.') OR kind = 'document.read' THEN true
        ELSE latchkey.has('members.team.read')
    END;
END $$;

CREATE FUNCTION latchkey_private.queue_job_of(subscription entities_subscription) RETURNS void LANGUAGE sql
BEGIN ATOMIC
    INSERT INTO procrastinate_jobs (queue_name, task_name, args) VALUES ('default', (subscription).job, jsonb_build_object(
        'subscription_id', (subscription).id, 'user_id', (subscription).user_id, 'tenant_id', (subscription).tenant_id
    ));
END;

CREATE FUNCTION latchkey.take_events(subscriber uuid, most integer) RETURNS SETOF entities_queuedevent
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    subscription entities_subscription;
    taken entities_queuedevent[];
BEGIN
    SELECT * INTO subscription FROM entities_subscription
    WHERE id = subscriber AND user_id = latchkey.user_id() AND tenant_id = latchkey.claim('tenant_id') AND latchkey.claim('link_id') IS NULL;
    WITH oldest AS (
        DELETE FROM entities_queuedevent event WHERE id = ANY (ARRAY(
            SELECT id FROM entities_queuedevent WHERE subscription_id = subscription.id ORDER BY created_at LIMIT most FOR UPDATE SKIP LOCKED
        )) RETURNING event
    )
    SELECT array_agg(event) INTO taken FROM oldest;
    IF cardinality(taken) = most THEN
        PERFORM latchkey_private.queue_job_of(subscription);
    END IF;
    RETURN QUERY SELECT * FROM unnest(taken) event WHERE latchkey_private.may_know(event.kind, event.item_id) ORDER BY event.created_at;
END $$;

CREATE TYPE latchkey_private.event AS (tenant_id uuid, kind text, item_id uuid, actor_id uuid, details jsonb, happened_at timestamptz);

CREATE FUNCTION latchkey_private.queue_events(events latchkey_private.event[]) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    subscription entities_subscription;
    woken text := coalesce(current_setting('latchkey.woken', true), '');
BEGIN
    -- The lock skips a subscription that is being ended, whose foreign key would otherwise fail the change.
    FOR subscription IN
        SELECT * FROM entities_subscription WHERE tenant_id IN (SELECT tenant_id FROM unnest(events)) ORDER BY id FOR KEY SHARE
    LOOP
        INSERT INTO entities_queuedevent (
            id, created_at, tenant_id, subscription_id, kind, item_id, type_id, workspace_id, actor_id, details
        )
        SELECT gen_random_uuid(), event.happened_at, event.tenant_id, subscription.id, event.kind, event.item_id, item.type_id,
            item.workspace_id, event.actor_id, event.details
        FROM unnest(events) event, LATERAL (SELECT type_id, workspace_id FROM entities_entity WHERE id = event.item_id OFFSET 0) item
        WHERE event.tenant_id = subscription.tenant_id AND subscription.kinds::text[] && ARRAY[event.kind, '*']
          AND (subscription.workspace_id IS NULL OR subscription.workspace_id IN (item.workspace_id, (event.details ->> 'toWorkspaceId')::uuid))
          AND (event.kind <> 'item.deleted' OR latchkey_private.allows(event.item_id, 'read', subscription.user_id));
        -- One job for each transaction, however many statements it has.
        IF FOUND AND strpos(woken, subscription.id::text) = 0 THEN
            woken := set_config('latchkey.woken', woken || subscription.id, true);
            PERFORM latchkey_private.queue_job_of(subscription);
        END IF;
    END LOOP;
END $$;

CREATE VIEW latchkey_private.listening_tenants AS SELECT tenant_id FROM entities_subscription;

CREATE FUNCTION latchkey_private.queue_logged_events() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    PERFORM latchkey_private.queue_events(array_agg((
        tenant_id, action, entity_id, actor_id,
        jsonb_strip_nulls(jsonb_build_object(
            'userId', subject -> 'userId', 'teamId', subject -> 'teamId', 'linkId', subject -> 'linkId', 'commentId', subject -> 'commentId'
        )) || CASE action WHEN 'workspace.moved' THEN jsonb_build_object('toWorkspaceId', after -> 'id') ELSE '{}' END, created_at
    )::latchkey_private.event))
    FROM added WHERE tenant_id IN (TABLE latchkey_private.listening_tenants) AND action = ANY (ARRAY{{ event_kinds }})
    HAVING count(*) > 0;
    RETURN NULL;
END $$;
CREATE TRIGGER queue_events AFTER INSERT ON accounts_auditevent REFERENCING NEW TABLE AS added
    FOR EACH STATEMENT EXECUTE FUNCTION latchkey_private.queue_logged_events();

CREATE FUNCTION latchkey_private.queue_open_events() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    PERFORM latchkey_private.queue_events(array_agg((
        tenant_id, CASE kind WHEN 'open' THEN 'item.opened' ELSE 'item.downloaded' END, entity_id, user_id, '{}', clock_timestamp()
    )::latchkey_private.event))
    FROM added WHERE tenant_id IN (TABLE latchkey_private.listening_tenants) HAVING count(*) > 0;
    RETURN NULL;
END $$;
CREATE TRIGGER queue_events AFTER INSERT ON entities_itemopen REFERENCING NEW TABLE AS added
    FOR EACH STATEMENT EXECUTE FUNCTION latchkey_private.queue_open_events();

CREATE FUNCTION latchkey_private.queue_read_event() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    PERFORM latchkey_private.queue_events(ARRAY[(NEW.tenant_id, 'document.read', NEW.entity_id, NULL, '{}', clock_timestamp())::latchkey_private.event]);
    RETURN NULL;
END $$;
CREATE TRIGGER queue_events AFTER UPDATE OF status ON entities_documentfile FOR EACH ROW
    WHEN (OLD.status = 'reading' AND NEW.status = 'ready' AND NEW.entity_id IS NOT NULL)
    EXECUTE FUNCTION latchkey_private.queue_read_event();
