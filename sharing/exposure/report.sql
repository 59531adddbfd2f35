-- The exposure report. Its rows are found and counted bare, and only those of one page get their names and numbers.

CREATE FUNCTION latchkey_private.last_opened(item uuid, person uuid) RETURNS timestamptz LANGUAGE sql STABLE
RETURN (SELECT max(created_at) FROM entities_itemopen WHERE entity_id = item AND user_id = person);

CREATE FUNCTION latchkey_private.link_last_used(link uuid) RETURNS timestamptz LANGUAGE sql STABLE
RETURN (SELECT max(created_at) FROM sharing_linkvisit WHERE link_id = link);

-- `with_files` says whether attachments count among the contents that the row stands for. If it is null, none do.
CREATE TYPE latchkey_private.way_out AS (
    id uuid, kind text, status text, item_id uuid, owner_id uuid, workspace_id uuid, user_id uuid, who text, through text,
    role text, with_files boolean, created_at timestamptz, expires_at timestamptz, last_used_at timestamptz
);

CREATE FUNCTION latchkey_private.count_inside(item uuid, with_files boolean) RETURNS bigint LANGUAGE sql STABLE STRICT
RETURN (SELECT count(*) FROM entities_inheritance WHERE source_id = item AND NOT is_held_back AND (with_files OR NOT is_attachment));

CREATE FUNCTION latchkey_private.guests_of(tenant uuid) RETURNS uuid[] LANGUAGE sql STABLE
RETURN ARRAY(
    SELECT user_id FROM accounts_membership JOIN accounts_role role ON role.slug = role_id JOIN accounts_user account ON account.id = user_id
    WHERE tenant_id = tenant AND is_outsider AND is_active
);

-- Every link, and every way in which an outsider reaches something. Null `items` means all of the tenant's.
-- Call it with constants, under a custom plan: `guests` then narrows each way before they are put together.
CREATE FUNCTION latchkey_private.ways_out(tenant uuid, items uuid[], guests uuid[]) RETURNS SETOF latchkey_private.way_out
LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH type AS MATERIALIZED (
        SELECT id FROM entities_entitytype WHERE tenant_id = tenant
    ), closed AS MATERIALIZED ( -- where outside sharing is off; a null workspace is everywhere
        SELECT workspace_id, type.id AS type_id
        FROM type, (SELECT workspace_id FROM accounts_setting WHERE tenant_id = tenant AND key = 'external_sharing' UNION SELECT NULL) place
        WHERE latchkey_private.sharing_mode(tenant, workspace_id, type.id) = 'off'
    ), kept AS NOT MATERIALIZED (
        -- Open: the tenant's, and not closed. It goes by the type, so that the index `entity_alike` can answer.
        SELECT id, owner_id, workspace_id, held_types IS NOT NULL AS is_parent,
            type_id = ANY (ARRAY(TABLE type EXCEPT SELECT type_id FROM closed WHERE workspace_id IS NULL))
                AND (workspace_id IS NULL OR (workspace_id, type_id) NOT IN (SELECT * FROM closed WHERE workspace_id IS NOT NULL)) AS is_open
        FROM entities_entity WHERE trashed_at IS NULL
    ), item AS NOT MATERIALIZED (
        SELECT * FROM kept WHERE items IS NULL OR id = ANY (items)
    ), guest AS MATERIALIZED (
        SELECT id, email::text FROM accounts_user WHERE id = ANY (guests)
    ), opened AS MATERIALIZED (
        SELECT user_id, entity_id, max(created_at) AS last FROM entities_itemopen
        WHERE user_id IN (SELECT id FROM guest) AND tenant_id = tenant AND (items IS NULL OR entity_id = ANY (items))
        GROUP BY user_id, entity_id
    ), invited AS MATERIALIZED ( -- this and the next ask the rule, so no plan may work them out more than once
        SELECT * FROM entities_pendingshare WHERE id = ANY (ARRAY(
            SELECT latchkey_private.claimable_shares(tenant, email)
            FROM (SELECT DISTINCT email FROM entities_pendingshare WHERE tenant_id = tenant) addresses
        ))
    ), from_above (id, source_id, who, maker, role, created_at, expires_at, link) AS MATERIALIZED (
        SELECT link.id, entity_id, array_to_string(allowed_emails, ', '), display_name::text, role::text, link.created_at, expires_at, link
        FROM entities_link link JOIN accounts_user maker ON maker.id = link.maker_id
        WHERE link.tenant_id = tenant AND revoked_at IS NULL AND CASE
            WHEN (SELECT is_parent FROM kept WHERE id = entity_id) THEN latchkey_private.is_live(link)
        END
        UNION ALL
        SELECT id, entity_id, email, '', role, created_at, expires_at, NULL FROM invited
    ), held AS NOT MATERIALIZED (
        SELECT CASE WHEN through IS NULL THEN ground.id ELSE md5(ground.id::text || item_id)::uuid END AS id,
            CASE WHEN through IS NOT NULL THEN 'inherited' WHEN kind = 'share' THEN 'guest' WHEN kind = 'owner' THEN 'guest_owner' ELSE kind END AS kind,
            item_id, item.owner_id, ground.user_id, guest.email, team_id, role, ground.created_at, expires_at, opened.last
        FROM (
            SELECT * FROM latchkey_private.held WHERE CASE -- by an index on the guests or on the items, but never on the guests for a few items
                WHEN items IS NULL THEN user_id = ANY (guests)
                ELSE item_id = ANY (items) AND (user_id = ANY (guests)) IS TRUE
            END ORDER BY item_id -- so that they are merged with the items' index, which is otherwise hashed whole
        ) ground JOIN guest ON guest.id = ground.user_id JOIN item ON item.id = item_id
        LEFT JOIN kept source ON source.id = through AND source.is_parent
        LEFT JOIN opened ON opened.entity_id = item_id AND opened.user_id = ground.user_id
        -- A folder's row stands for its owner's own contents. Other owners get a row for each of theirs, and so
        -- does everyone where the folder's own type is off, since it then has no row.
        WHERE CASE WHEN through IS NULL OR source.owner_id <> item.owner_id OR NOT source.is_open THEN item.is_open END
    )
    SELECT link.id, CASE WHEN link.is_public THEN 'public_link' WHEN link.is_for_members THEN 'members_link' ELSE 'link' END,
        status, item.id, item.owner_id, NULL::uuid, NULL::uuid, array_to_string(link.allowed_emails, ', '), maker.display_name::text,
        link.role::text, CASE WHEN NOT link.upload_only THEN link.include_files END,
        link.created_at, link.expires_at, latchkey_private.link_last_used(link.id)
    FROM entities_link link JOIN item ON item.id = link.entity_id JOIN accounts_user maker ON maker.id = link.maker_id,
        latchkey_private.status_of(link) status
    WHERE link.tenant_id = tenant AND link.revoked_at IS NULL AND status IN ('live', 'suspended', 'paused')

    UNION ALL -- an item on the list of a link to someone else's item
    SELECT pin.id, 'pin', 'live', item.id, item.owner_id, NULL, NULL, '', maker.display_name, 'viewer', NULL,
        link.created_at, link.expires_at, latchkey_private.link_last_used(link.id)
    FROM entities_linkpin pin JOIN item ON item.id = pin.entity_id
    JOIN entities_link link ON link.id = pin.link_id JOIN accounts_user maker ON maker.id = link.maker_id
    JOIN entities_entity listing ON listing.id = link.entity_id AND listing.owner_id <> item.owner_id
    WHERE link.tenant_id = tenant AND latchkey_private.shows_pinned(link, item.id)

    UNION ALL -- an item inside someone else's folder or record that has a link, or an invited address
    SELECT md5(way.id::text || item.id)::uuid, 'inherited', 'live', item.id, item.owner_id, NULL, NULL, way.who, way.maker, way.role, NULL,
        way.created_at, way.expires_at, (SELECT max(created_at) FROM sharing_linkvisit WHERE inner_id = item.id AND link_id = way.id)
    FROM from_above way
    JOIN kept source ON source.id = way.source_id
    JOIN entities_inheritance line ON line.source_id = source.id AND NOT is_held_back
    JOIN kept item ON item.id = line.item_id
    -- IS TRUE makes it a hashed filter. As a condition on an index, all of `items` would be gone through for each row.
    WHERE (items IS NULL OR (line.item_id = ANY (items)) IS TRUE) AND CASE
        WHEN item.owner_id = source.owner_id THEN false
        WHEN (way.link).id IS NULL THEN item.is_open
        ELSE latchkey_private.shows_inside(way.link, item.id)
    END

    UNION ALL -- an owner is a guest who keeps what they owned as a member
    SELECT id, kind, 'live', item_id, owner_id, NULL, user_id, email, '', role, true, created_at, expires_at, last
    FROM held WHERE team_id IS NULL

    UNION ALL -- a team's guests make one row
    SELECT held.id, kind, 'live', item_id, owner_id, NULL, NULL, string_agg(email, ', ' ORDER BY email), team.name, role, true,
        held.created_at, expires_at, max(last)
    FROM held JOIN accounts_team team ON team.id = team_id WHERE team_id IS NOT NULL
    GROUP BY held.id, kind, item_id, owner_id, team.name, role, held.created_at, expires_at

    UNION ALL
    SELECT share.id, 'pending', 'live', item.id, item.owner_id, NULL, NULL, share.email, '', share.role, true,
        share.created_at, share.expires_at, NULL
    FROM invited share JOIN item ON item.id = share.entity_id

    UNION ALL -- one row for a place, however many items it reaches
    SELECT place.id, 'reviewer', 'live', NULL, NULL, workspace.id, guest.id, guest.email, workspace.name, place.role_id, NULL,
        place.created_at, place.expires_at,
        (SELECT max(last) FROM opened JOIN item ON item.id = entity_id WHERE opened.user_id = guest.id AND item.workspace_id = workspace.id)
    FROM accounts_workspacemembership place JOIN guest ON guest.id = place.user_id
    JOIN accounts_workspace workspace ON workspace.id = place.workspace_id
    WHERE place.tenant_id = tenant AND latchkey.unexpired(place.expires_at) AND (items IS NULL OR EXISTS (
        SELECT FROM (
            SELECT item_id FROM latchkey_private.named ground WHERE kind = 'workspace_role' AND item_id = ANY (items) AND ground.id = place.id
            OFFSET 0 -- so that the rule is asked about these alone
        ) reached WHERE latchkey_private.allows(item_id, 'read', guest.id)
    ));
END;

-- Which items the caller's report covers: those they own, or for an admin all (null). `owner` narrows it.
CREATE FUNCTION latchkey_private.reported_items(owner uuid) RETURNS uuid[]
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    tenant uuid := (SELECT latchkey.tenant_id() WHERE latchkey.has('members.team.read'));
BEGIN
    IF tenant IS NOT NULL AND latchkey.has('links.admin.manage') THEN
        RETURN (SELECT ARRAY(SELECT id FROM entities_entity WHERE tenant_id = tenant AND owner_id = owner) WHERE owner IS NOT NULL);
    END IF;
    RETURN ARRAY(
        -- An owner manages all of one type in one workspace or none, so the rule is asked about one of them.
        SELECT unnest(ids) FROM (
            SELECT array_agg(id) AS ids FROM entities_entity
            WHERE tenant_id = tenant AND trashed_at IS NULL AND (owner IS NULL OR owner_id = owner) AND id = ANY (ARRAY(
                SELECT item_id FROM latchkey_private.held WHERE user_id = latchkey.user_id() AND role = 'owner' AND through IS NULL
            ))
            GROUP BY workspace_id, type_id OFFSET 0
        ) alike WHERE latchkey.can(ids[1], 'manage')
    );
END $$;

-- `flagged` is one of the five that `totals` counts, or null for all. The totals come on every row, and alone if the page
-- is empty. It gives no title, link name or token. The caller reads those under row security, and so only if they may.
CREATE FUNCTION latchkey.exposure_report(
    owner uuid, ids uuid[] DEFAULT NULL, of_kind text DEFAULT '', words text DEFAULT '', flagged text DEFAULT NULL,
    unused_since timestamptz DEFAULT NULL, sort text DEFAULT '-createdAt', skip bigint DEFAULT 0, most integer DEFAULT NULL
) RETURNS TABLE (
    totals bigint[], id uuid, kind text, status text, item_id uuid, workspace_id uuid, user_id uuid, who text, through text,
    role text, pinned bigint, created_at timestamptz, expires_at timestamptz, last_used_at timestamptz,
    type_name text, owner_id uuid, owner_name text, has_password boolean, is_unused boolean
)
LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_custom_plan SET work_mem = '64MB' AS $$
#variable_conflict use_column
DECLARE
    tenant uuid := latchkey.tenant_id();
    items uuid[] := latchkey_private.reported_items(owner);
    guests uuid[] := latchkey_private.guests_of(tenant);
BEGIN
    RETURN QUERY
    WITH matching AS MATERIALIZED (
        SELECT *, coalesce(last_used_at, created_at) <= unused_since AS is_unused FROM latchkey_private.ways_out(tenant, items, guests)
        WHERE (ids IS NULL OR id = ANY (ids)) AND of_kind IN ('', kind)
          AND (words = '' OR strpos(latchkey.lower_case(who || ' ' || through), latchkey.lower_case(words)) > 0)
    ), counted AS (
        SELECT ARRAY[
            count(*) FILTER (WHERE status = 'live'),
            count(*) FILTER (WHERE expires_at IS NULL AND status = 'live'),
            count(*) FILTER (WHERE is_unused AND status = 'live'),
            count(*) FILTER (WHERE status = 'suspended'),
            count(*) FILTER (WHERE status = 'paused')
        ] AS totals FROM matching HAVING count(*) > 0
    ), page AS (
        SELECT *, row_number() OVER () AS place FROM (
            SELECT way.* FROM matching way LEFT JOIN accounts_user account ON account.id = way.owner_id
            WHERE flagged IS NULL OR CASE flagged
                WHEN '' THEN status = 'live'
                WHEN 'neverExpires' THEN expires_at IS NULL AND status = 'live'
                WHEN 'unused' THEN is_unused AND status = 'live'
                ELSE status = flagged
            END
            ORDER BY -- the plan keeps only the two lines that `sort` chooses
                CASE sort WHEN 'owner' THEN latchkey.lower_case(coalesce(display_name, '')) END,
                CASE sort WHEN '-owner' THEN latchkey.lower_case(coalesce(display_name, '')) END DESC,
                CASE sort WHEN 'createdAt' THEN way.created_at WHEN 'expiresAt' THEN expires_at END,
                CASE sort WHEN '-createdAt' THEN way.created_at WHEN '-expiresAt' THEN expires_at END DESC,
                CASE sort WHEN 'lastUsedAt' THEN last_used_at END NULLS FIRST,
                CASE sort WHEN '-lastUsedAt' THEN last_used_at END DESC NULLS LAST,
                CASE WHEN starts_with(sort, '-') THEN way.id END DESC, way.id
            OFFSET skip LIMIT most
        ) ordered
    )
    SELECT totals, way.id, kind, status, item_id, way.workspace_id, user_id, who, through, way.role,
        coalesce(CASE WHEN item.held_types IS NOT NULL THEN latchkey_private.count_inside(item_id, with_files) END, 0)
            + CASE WHEN link.id = way.id THEN (SELECT count(*) FROM latchkey_private.pinned_items(link, NULL)) ELSE 0 END,
        way.created_at, way.expires_at, last_used_at,
        type.name::text, way.owner_id, account.display_name::text, coalesce(link.passcode_hash <> '', false), is_unused
    FROM counted LEFT JOIN (
        page way
        LEFT JOIN entities_entity item ON item.id = way.item_id
        LEFT JOIN entities_entitytype type ON type.id = item.type_id
        LEFT JOIN accounts_user account ON account.id = way.owner_id
        LEFT JOIN entities_linkpin pin ON pin.id = way.id
        LEFT JOIN entities_link link ON link.id = coalesce(pin.link_id, way.id)
    ) ON true
    ORDER BY place;
END $$;

-- A page of what one person can read, among the items that the caller's report covers.
CREATE FUNCTION latchkey.reach_of(person uuid, after_time timestamptz, after_id uuid, most integer)
RETURNS TABLE (item_id uuid, changed_at timestamptz, type_name text, owner uuid, owner_name text, level text, role text)
LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_custom_plan AS $$
DECLARE
    tenant uuid := latchkey.tenant_id();
    items uuid[] := latchkey_private.reported_items(NULL);
    by_role boolean := 'entities.team.read' = ANY (latchkey_private.permissions_of(person, tenant, NULL));
    by_name uuid[] := ARRAY(
        SELECT ground.item_id FROM latchkey_private.named ground WHERE user_id = person AND (items IS NULL OR ground.item_id = ANY (items))
    );
BEGIN
    RETURN QUERY
    SELECT item.id, item.updated_at, type.name::text, item.owner_id, account.display_name::text, item.visibility::text,
        latchkey_private.role_shown(item.id, person)
    FROM (
        SELECT * FROM (
            SELECT id, updated_at, type_id, owner_id, visibility FROM entities_entity
            WHERE tenant_id = tenant AND (items IS NULL OR id = ANY (items))
              AND (after_id IS NULL OR (updated_at, id) < (after_time, after_id))
              AND (by_role AND (latchkey_private.is_team_visible(visibility) OR team_audience <> '') OR id = ANY (by_name))
            ORDER BY updated_at DESC, id DESC OFFSET 0 -- so that the rule is asked only until the page is full
        ) candidate WHERE latchkey_private.allows(id, 'read', person) LIMIT most
    ) item
    JOIN entities_entitytype type ON type.id = item.type_id JOIN accounts_user account ON account.id = item.owner_id
    ORDER BY item.updated_at DESC, item.id DESC;
END $$;
