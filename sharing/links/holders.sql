-- Who could have kept a link's address from a time when they had a say over its item. It reads the access history,
-- so it holds however they lost that say: in the dialog, by API, through a team, or by leaving.

CREATE FUNCTION latchkey_private.past_holders(link entities_link) RETURNS SETOF uuid
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    since timestamptz := greatest(link.created_at, (
        SELECT max(created_at) FROM accounts_auditevent
        WHERE entity_id = link.entity_id AND action = 'link.rotated' AND subject ->> 'linkId' = link.id::text
    ));
    -- Until this upgrade, editors who could share were given every link's address.
    upgrade timestamptz := (SELECT applied FROM django_migrations WHERE app = 'entities' AND name = '0008_one_item_an_address');
BEGIN
    RETURN QUERY
    WITH fact AS (
        SELECT source, row_key, person_id, data, greatest(valid_from, since) AS began,
            least(valid_to, (data ->> 'expires_at')::timestamptz, 'infinity') AS ended
        FROM entities_accessfact WHERE item_id = link.entity_id AND coalesce(valid_to, 'infinity') > since
    ), share AS (
        SELECT *, latchkey.role_of_permission((data ->> 'permission_id')::integer) AS role FROM fact
        WHERE source IN ('entities_usergrant', 'entities_teamgrant') AND ended > since
    ), sharing AS (
        SELECT * FROM share WHERE role = 'owner' OR role = 'editor' AND began < upgrade AND EXISTS (
            SELECT FROM fact WHERE source = 'entities_entity' AND data -> 'editors_can_share' = 'true' AND fact.began < upgrade
        )
    ), holder (person, was_owner) AS (
        SELECT (data ->> 'maker_id')::uuid, false FROM fact WHERE source = 'entities_link' AND row_key = link.id::text
        UNION SELECT (data ->> 'owner_id')::uuid, true FROM fact WHERE source = 'entities_entity'
        UNION SELECT person_id, role = 'owner' FROM sharing WHERE person_id IS NOT NULL
        UNION SELECT place.person_id, role = 'owner' FROM sharing JOIN entities_accessfact place
            ON place.source = 'accounts_teammember' AND place.tenant_id = link.tenant_id
            AND place.data ->> 'team_id' = sharing.data ->> 'group_id'
            AND place.valid_from < sharing.ended AND coalesce(place.valid_to, 'infinity') > sharing.began
    )
    SELECT DISTINCT person FROM holder WHERE NOT latchkey_private.allows(
        link.entity_id, CASE WHEN was_owner AND person <> link.maker_id THEN 'manage' ELSE 'share' END, person
    );
END $$;

CREATE VIEW latchkey_private.scoped_links AS
    SELECT link, id, tenant_id, entity_id FROM entities_link link WHERE revoked_at IS NULL AND NOT is_public AND NOT is_for_members;

CREATE FUNCTION latchkey.past_holders_of_links(item uuid) RETURNS TABLE (link_id uuid, user_id uuid, name text)
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT scoped.id, account.id, account.display_name::text
    FROM latchkey_private.scoped_links scoped, latchkey_private.past_holders(link) person
    JOIN accounts_user account ON account.id = person
    WHERE entity_id = item AND (SELECT latchkey.can(item, 'share')) ORDER BY account.display_name;
END;

-- For the job worker, which has no principal. It gives ids alone: each item's primary owner is told as themselves.
CREATE FUNCTION latchkey.items_with_links_held_by(tenant uuid, people uuid[]) RETURNS TABLE (owner_id uuid, item_id uuid)
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT DISTINCT item.owner_id, item.id
    FROM latchkey_private.scoped_links scoped JOIN entities_entity item ON item.id = scoped.entity_id
    WHERE scoped.tenant_id = tenant AND latchkey.unexpired((link).expires_at) AND people && ARRAY(SELECT latchkey_private.past_holders(link));
END;
