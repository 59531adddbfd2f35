-- The rule, put to the caller.

-- Views run as their owner. That lets the item's policy consult grants whose own policy consults the item.
CREATE VIEW latchkey.my_grants AS SELECT item_id, role FROM latchkey_private.granted_directly WHERE user_id = latchkey.user_id();
GRANT SELECT ON latchkey.my_grants TO :web;

-- For a page of items in one statement, which takes longer to start than to answer for one.
CREATE FUNCTION latchkey.my_inherited_ranks(items uuid[]) RETURNS TABLE (heir uuid, rank integer) LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    person uuid := latchkey.user_id();
BEGIN
    RETURN QUERY SELECT item, held FROM unnest(items) item, LATERAL (SELECT * FROM latchkey_private.inherited_ranks(item, person) OFFSET 0) ranks (held);
END $$;

CREATE FUNCTION latchkey.holds_above(item uuid) RETURNS boolean LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN latchkey_private.inherits_role(item, latchkey.user_id());
END $$;

-- When each inherited role of the caller's, of this rank or more, ends. Null is never.
CREATE FUNCTION latchkey.my_inherited_ends(item uuid, least_role text) RETURNS SETOF timestamptz
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN QUERY SELECT expires_at FROM latchkey_private.by_folder
    WHERE item_id = item AND user_id = latchkey.user_id() AND latchkey.can(item, 'share')
      AND latchkey.rank_of_role(role) >= latchkey.rank_of_role(least_role);
END $$;

CREATE OR REPLACE FUNCTION public.can_access_entity(entity_id uuid, action text, user_id uuid) RETURNS boolean
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN latchkey_private.allows(entity_id, action, user_id);
REVOKE ALL ON FUNCTION public.can_access_entity FROM PUBLIC;
GRANT EXECUTE ON FUNCTION public.can_access_entity TO :web;

-- Asked once a statement, so that the check on each row runs only for guests of a tenant that turned something off.
CREATE FUNCTION latchkey.may_be_shut_out() RETURNS boolean
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN EXISTS (
        SELECT FROM accounts_setting
        WHERE tenant_id = latchkey.claim('tenant_id') AND key = 'external_sharing' AND value::text LIKE '%"off"%'
    ) AND latchkey_private.is_outsider(latchkey.user_id(), latchkey.claim('tenant_id'));
END $$;

CREATE FUNCTION latchkey.is_shut_out_of(workspace uuid, type uuid) RETURNS boolean
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN latchkey_private.is_outsider(latchkey.user_id(), latchkey.claim('tenant_id'))
        AND latchkey_private.sharing_mode(latchkey.claim('tenant_id'), workspace, type) = 'off';
END $$;

-- For the policies on comments, responses, relations and bookmarks.

CREATE FUNCTION latchkey.acts_as_guest() RETURNS boolean
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN latchkey.claim('link_id') IS NULL
    AND latchkey_private.is_outsider(latchkey.user_id(), latchkey.claim('tenant_id'));

-- The link that is the principal, while it is live.
CREATE FUNCTION latchkey.link_id() RETURNS uuid
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN (SELECT id FROM entities_link link WHERE id = latchkey.claim('link_id') AND latchkey_private.is_live(link));
END $$;

-- That link, if it opens for the caller. Above viewer it takes sign-in, and one for members takes a member.
CREATE FUNCTION latchkey_private.opened_link() RETURNS entities_link
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN (
        SELECT link FROM entities_link link
        WHERE id = latchkey.claim('link_id') AND latchkey_private.is_live(link)
          AND (role = 'viewer' OR EXISTS (SELECT FROM accounts_user WHERE id = latchkey.user_id() AND is_active))
          AND (NOT is_for_members OR 'entities.team.read' = ANY (latchkey_private.permissions_of(latchkey.user_id(), tenant_id, NULL)))
    );
END $$;

CREATE FUNCTION latchkey.linked_items() RETURNS SETOF uuid
LANGUAGE plpgsql STABLE SECURITY DEFINER ROWS 5 SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    link entities_link;
BEGIN
    IF latchkey.claim('link_id') IS NOT NULL THEN
        link := latchkey_private.opened_link();
        RETURN QUERY SELECT link.entity_id WHERE link.id IS NOT NULL UNION ALL SELECT latchkey_private.pinned_items(link, NULL);
    END IF;
END $$;

-- The types that the link shows inside its item: as attachments, or as anything else.
CREATE FUNCTION latchkey_private.linked_types(are_attachments boolean) RETURNS uuid[]
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    link entities_link := latchkey_private.opened_link();
BEGIN
    RETURN ARRAY(
        SELECT type FROM entities_entity, unnest(held_types) type
        WHERE id = link.entity_id AND latchkey_private.passes_down(link, type, are_attachments)
    );
END $$;

-- Null if the item does not lie open below the link's own. The items' policy asks this with `linked_types`.
CREATE FUNCTION latchkey_private.is_linked_as_attachment(item uuid) RETURNS boolean
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN (
        SELECT is_attachment FROM entities_inheritance WHERE item_id = item AND NOT is_held_back
          AND source_id = (SELECT entity_id FROM entities_link WHERE id = latchkey.claim('link_id'))
          AND (NOT is_attachment OR NOT (
              SELECT latchkey_private.is_record_blocked(link, item_id) FROM entities_link link WHERE id = latchkey.claim('link_id')
          ))
    );
END $$;

-- The twin of `shows_inside`, for lists.
CREATE VIEW latchkey.linked_contents AS
    SELECT item_id, item_type_id, item_updated_at, created_at AS shown_since FROM entities_inheritance
    WHERE source_id = (SELECT entity_id FROM entities_link WHERE id = latchkey.claim('link_id')) AND NOT is_held_back
      AND item_type_id = ANY (CASE
          WHEN is_attachment THEN (SELECT latchkey_private.linked_types(true)) ELSE (SELECT latchkey_private.linked_types(false))
      END) AND (NOT is_attachment OR latchkey_private.is_linked_as_attachment(item_id));
GRANT SELECT ON latchkey.linked_contents TO :web;

CREATE FUNCTION latchkey_private.link_allows(item uuid, action text) RETURNS boolean
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    link entities_link := latchkey_private.opened_link();
    held text[] := latchkey_private.permissions_of(latchkey.user_id(), link.tenant_id, NULL);
    is_within boolean := item = link.entity_id OR latchkey_private.shows_inside(link, item);
    -- A viewer of the tenant is read-only by link too.
    writes boolean := is_within AND (held = '{}' OR 'entities.own.update' = ANY (held));
BEGIN
    RETURN coalesce((is_within OR EXISTS (SELECT FROM latchkey_private.pinned_items(link, item))) AND CASE action
        WHEN 'read' THEN true
        WHEN 'export' THEN link.allow_download
        WHEN 'comment' THEN writes AND link.role <> 'viewer'
        WHEN 'respond' THEN writes AND link.role <> 'viewer'
        WHEN 'update' THEN writes AND link.role = 'editor'
    END, false);
END $$;

-- For the caller. Policies use it on rows being written, never to filter a list.
CREATE FUNCTION latchkey.can(item uuid, action text) RETURNS boolean
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    IF latchkey.claim('link_id') IS NOT NULL THEN
        RETURN latchkey_private.link_allows(item, action);
    END IF;
    RETURN EXISTS (SELECT FROM entities_entity WHERE id = item AND tenant_id = latchkey.claim('tenant_id'))
        AND latchkey_private.allows(item, action, latchkey.user_id(), true);
END $$;

CREATE FUNCTION latchkey.can_grant(item uuid, rank integer) RETURNS boolean LANGUAGE sql STABLE
RETURN rank IS NOT NULL AND latchkey.can(item, CASE WHEN rank = 4 THEN 'manage' ELSE 'share' END);

-- Sharing with one's own team must not give oneself a role for longer than one holds it.
CREATE FUNCTION latchkey.prolongs_own_access(item uuid, team uuid, permission integer, ends timestamptz) RETURNS boolean
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN EXISTS (SELECT FROM accounts_teammember WHERE team_id = team AND user_id = latchkey.user_id())
    AND NOT EXISTS (
        SELECT FROM latchkey_private.held
        WHERE item_id = item AND user_id = latchkey.user_id()
          AND latchkey.rank_of_role(role) >= latchkey.rank_of_permission(permission)
          AND coalesce(expires_at, 'infinity') >= coalesce(ends, 'infinity')
    );

-- What readers may know about rows that they cannot read.

CREATE FUNCTION latchkey.display_names(people uuid[]) RETURNS TABLE (id uuid, name text)
LANGUAGE plpgsql STABLE SECURITY DEFINER ROWS 10
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    tenant uuid := latchkey.claim('tenant_id');
    is_member boolean := EXISTS (SELECT FROM accounts_membership WHERE tenant_id = tenant AND user_id = latchkey.user_id());
BEGIN
    RETURN QUERY
    SELECT account.id, display_name::text FROM accounts_user account
    WHERE account.id = ANY (people) AND (
        is_member AND EXISTS (SELECT FROM accounts_membership WHERE tenant_id = tenant AND user_id = account.id OFFSET 0)
        OR account.id = (
            SELECT maker_id FROM entities_link link WHERE link.id = latchkey.claim('link_id') AND latchkey_private.is_live(link)
        )
    );
END $$;

CREATE FUNCTION latchkey.display_name(person uuid) RETURNS text LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN (SELECT name FROM latchkey.display_names(ARRAY[person]));
END $$;
