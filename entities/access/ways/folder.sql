-- Whatever reaches a folder or a record reaches what inherits from it, with the same role, up to editor.

CREATE FUNCTION passes_to(person uuid, tenant uuid, is_held_back boolean) RETURNS boolean LANGUAGE sql STABLE
RETURN CASE WHEN is_held_back THEN NOT is_outsider(person, tenant) ELSE true END;

CREATE FUNCTION role_passed_down(role text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN CASE role WHEN 'owner' THEN 'editor' ELSE role END;

{% for way in inherited_ways %}
CREATE VIEW inherited_{{ way }} AS
    SELECT line.item_id, user_id, kind, role_passed_down(role) AS role,
        ground.id, team_id, ground.created_at, expires_at, source_id AS through
    FROM entities_inheritance line JOIN by_{{ way }} ground ON ground.item_id = source_id
    WHERE passes_to(user_id, line.tenant_id, is_held_back);
{% endfor %}

CREATE VIEW by_folder AS
    {% for way in direct_ways %}SELECT * FROM inherited_{{ way }}{% if not forloop.last %} UNION ALL {% endif %}{% endfor %};

-- `by_folder` for one item. OFFSET 0 keeps it one probe a source: otherwise the planner may choose to read all that the person holds.
CREATE FUNCTION inherited_ranks(wanted uuid, person uuid) RETURNS SETOF integer LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT rank_of_role(role_passed_down(role)) FROM entities_inheritance line, LATERAL (
        {% for way in direct_ways %}
        SELECT role FROM by_{{ way }} WHERE item_id = source_id AND user_id = person {% if not forloop.last %}UNION ALL{% endif %}
        {% endfor %}
        OFFSET 0
    ) ground
    WHERE line.item_id = wanted AND passes_to(person, line.tenant_id, is_held_back);
END;

-- A function, so that no statement about an item without a parent pays for planning that.
CREATE FUNCTION inherited_rank(wanted uuid, person uuid) RETURNS integer
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT SET plan_cache_mode = force_generic_plan AS $$
BEGIN
    RETURN (SELECT max(rank) FROM inherited_ranks(wanted, person) rank);
END $$;

-- Whether there is any such rank. Lists ask this of each row, and one small plan for each way starts sooner than that one.
CREATE FUNCTION inherits_role(wanted uuid, person uuid) RETURNS boolean
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT SET plan_cache_mode = force_generic_plan AS $$
BEGIN
    {% for way in direct_ways %}
    IF EXISTS (
        SELECT FROM entities_inheritance line WHERE item_id = wanted AND passes_to(person, line.tenant_id, is_held_back)
          AND EXISTS (SELECT FROM by_{{ way }} WHERE item_id = source_id AND user_id = person OFFSET 0)
    ) THEN
        RETURN true;
    END IF;
    {% endfor %}
    RETURN false;
END $$;

-- Whether the person's role counts on it as it does on a team-visible item. `team_audience` is the twin of this.
CREATE FUNCTION inherits_team(wanted uuid, person uuid) RETURNS boolean LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
BEGIN
    RETURN EXISTS (
        SELECT FROM entities_inheritance line WHERE item_id = wanted AND passes_to(person, line.tenant_id, is_held_back)
          AND (SELECT is_team_visible(visibility::text) FROM entities_entity WHERE id = source_id)
    );
END $$;

-- What the person holds directly, of all that may have one of these types inside.
CREATE FUNCTION sources_held(person uuid, types uuid[]) RETURNS SETOF uuid LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT id FROM entities_entity WHERE owner_id = person AND held_types IS NOT NULL AND held_types && types
    UNION ALL
    SELECT content_object_id FROM entities_usergrant
    WHERE user_id = person AND item_held_types IS NOT NULL AND item_held_types && types AND unexpired(expires_at)
    UNION ALL
    SELECT shared.* FROM accounts_teammember member, LATERAL (
        SELECT content_object_id FROM entities_teamgrant
        WHERE group_id = member.team_id AND item_held_types IS NOT NULL AND item_held_types && types AND unexpired(expires_at) OFFSET 0
    ) shared WHERE member.user_id = person AND member.tenant_id = claim('tenant_id');
END;

CREATE FUNCTION newest_below(source uuid, reach reach, types uuid[], stretch stretch, most integer)
RETURNS SETOF list_key LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT item_updated_at, item_id FROM entities_inheritance
    WHERE source_id = source AND (item_type_id = ANY (types)) IS TRUE AND NOT (is_held_back AND reach.is_outsider)
      AND (item_updated_at, item_id) < (stretch.newest, stretch.last_id) AND item_updated_at >= stretch.oldest
    ORDER BY item_updated_at DESC, item_id DESC LIMIT most;
END;

CREATE FUNCTION newest_by_folder(reach reach, types uuid[], stretch stretch) RETURNS SETOF list_key LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT found.* FROM (
        SELECT source FROM sources_held(reach.heir, types) source WHERE coalesce(stretch.most, 1) = 1
        UNION ALL
        -- Of a thousand folders, only those whose newest item is among the page's worth of newest can add to it.
        SELECT source FROM (
            SELECT source, dense_rank() OVER (ORDER BY head.updated_at DESC, head.item DESC) AS place
            FROM sources_held(reach.heir, types) source, newest_below(source, reach, types, stretch, 1) head
            WHERE stretch.most > 1
        ) ranked WHERE place <= stretch.most
    ) sources, newest_below(source, reach, types, stretch, stretch.most) found
    UNION ALL
    SELECT found.* FROM unnest(types) type, LATERAL (
        SELECT updated_at, id FROM entities_entity
        WHERE type_id = type AND NOT (team_audience = '') AND (team_audience = 'all' OR NOT reach.is_outsider)
          AND (updated_at, id) < (stretch.newest, stretch.last_id) AND updated_at >= stretch.oldest
        ORDER BY updated_at DESC, id DESC LIMIT stretch.most
    ) found WHERE reach.inherits_tenant
    UNION ALL
    SELECT found.* FROM unnest(reach.inherits_workspaces) workspace, unnest(types) type, LATERAL (
        SELECT updated_at, id FROM entities_entity
        WHERE workspace_id = workspace AND type_id = type AND NOT (team_audience = '') AND (team_audience = 'all' OR NOT reach.is_outsider)
          AND (updated_at, id) < (stretch.newest, stretch.last_id) AND updated_at >= stretch.oldest
        ORDER BY updated_at DESC, id DESC LIMIT stretch.most
    ) found;
END;
