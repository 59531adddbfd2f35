-- Sample data for one tenant, the same in every run. The table `wanted` holds its size and its tenant.
-- People 1 to 5 are the callers in `callers.py`. From 1,800 on, people are guests.
-- People 2,000 and 2,001 hold folders and nothing else. Person 2,002 is the member who keeps those folders.

CREATE FUNCTION pg_temp.pick(n bigint, salt integer, among bigint) RETURNS integer LANGUAGE sql IMMUTABLE
RETURN abs(hashint8extended(n, salt) % among);
CREATE FUNCTION pg_temp.id(kind text, n bigint) RETURNS uuid LANGUAGE sql IMMUTABLE RETURN md5(kind || n::text)::uuid;
CREATE FUNCTION pg_temp.not_a_guest_caller(n integer) RETURNS integer LANGUAGE sql IMMUTABLE
RETURN CASE WHEN n BETWEEN 3 AND 5 THEN n + 3 ELSE n END;
-- Every tenth item is private. This numbers the others.
CREATE FUNCTION pg_temp.shareable(n bigint) RETURNS bigint LANGUAGE sql IMMUTABLE RETURN n + n / 9;

-- step: people, teams and workspaces
INSERT INTO accounts_user (id, created_at, email, display_name, password, is_active, is_superuser)
SELECT pg_temp.id('person', n), now(), 'person' || n || '@bench.example', 'Sample Person ' || n, password, true, false
FROM wanted, generate_series(1, 2002) n;
INSERT INTO accounts_membership (id, created_at, tenant_id, user_id, role_id)
SELECT gen_random_uuid(), now(), tenant, pg_temp.id('person', n),
    CASE WHEN n BETWEEN 3 AND 5 OR n BETWEEN 1800 AND 2001 THEN 'guest' WHEN n % 10 = 0 THEN 'editor' ELSE 'member' END
FROM wanted, generate_series(1, 2002) n;
INSERT INTO accounts_team (id, created_at, tenant_id, name)
SELECT pg_temp.id('team', n), now(), tenant, 'Team ' || n FROM wanted, generate_series(0, 199) n;
INSERT INTO accounts_teammember (id, created_at, tenant_id, team_id, user_id)
SELECT gen_random_uuid(), now(), tenant, pg_temp.id('team', (n + 3 * place) % 200), pg_temp.id('person', n)
FROM wanted, generate_series(1, 1799) n, generate_series(1, CASE n WHEN 2 THEN 50 ELSE 2 END) place
WHERE n NOT BETWEEN 3 AND 5;
INSERT INTO accounts_workspace (id, created_at, tenant_id, name)
SELECT pg_temp.id('workspace', n), now(), tenant, 'Workspace ' || n FROM wanted, generate_series(0, 19) n;
INSERT INTO accounts_workspacemembership (id, created_at, tenant_id, workspace_id, user_id, role_id, allow_download)
SELECT gen_random_uuid(), now(), tenant, pg_temp.id('workspace', (n + 15) % 20), pg_temp.id('person', n),
    CASE n WHEN 5 THEN 'viewer' ELSE 'member' END, true
FROM wanted, generate_series(1, 2002) n WHERE n NOT IN (3, 4) AND n NOT BETWEEN 1800 AND 2001;

-- step: vocabulary
-- Cutting a million texts into words takes minutes. So texts are made of phrases, and each phrase is cut once.
CREATE TEMP TABLE phrase AS
WITH word AS (
    SELECT n, syllables[n % 20 + 1] || syllables[n / 20 % 20 + 1] || syllables[n / 400 + 1] AS text
    FROM generate_series(0, 7999) n,
        string_to_array('ba ko li mu ne ra so ti ve da fo gi hu je ka lo mi nu po ru', ' ') syllables
), worded AS (
    SELECT 'title' AS kind, number AS n, initcap(string_agg(word.text, ' ' ORDER BY place)) AS text
    FROM generate_series(0, 4999) titles (number), generate_series(1, 2) place, word
    WHERE word.n = pg_temp.pick(number, place, 8000) GROUP BY number
    UNION ALL
    SELECT 'sentence', number, string_agg(word.text, ' ' ORDER BY place) || '.'
    FROM generate_series(0, 4999) sentences (number), generate_series(11, 20) place, word
    WHERE word.n = pg_temp.pick(number, place, 8000) GROUP BY number
    UNION ALL
    SELECT 'topic', place - 1, text
    FROM unnest(ARRAY['Renewal.', 'Pilot.', 'Audit.', 'Zanzibar.']) WITH ORDINALITY topics (text, place)
    UNION ALL
    SELECT 'stage', place - 1, text
    FROM unnest(ARRAY['Lead', 'Qualified', 'Proposal', 'Won', 'Lost']) WITH ORDINALITY stages (text, place)
)
SELECT *, latchkey.vector_of(text, NULL) AS words FROM worded;
ANALYZE phrase, wanted;
SET LOCAL enable_nestloop = off; -- the planner cannot tell how many items there will be

-- step: items
-- The first 30 hold the rare word, and a third of the rest the common one.
CREATE TEMP TABLE item AS
SELECT n, pg_temp.id('item', n) AS id,
    (ARRAY['opportunity', 'opportunity', 'company', 'contact', 'note'])[pg_temp.pick(n, 1, 5) + 1] AS type,
    pg_temp.id('person', pg_temp.not_a_guest_caller(CASE WHEN n < 30 THEN 1 + n % 2 ELSE 1 + pg_temp.pick(n, 2, 1799) END::integer)) AS owner,
    CASE WHEN n < 10 THEN pg_temp.id('workspace', 0) WHEN pg_temp.pick(n, 3, 10) < 7 THEN pg_temp.id('workspace', pg_temp.pick(n, 4, 20)) END AS workspace,
    CASE WHEN n % 10 < 6 THEN 'tenant' WHEN n % 10 < 9 THEN 'shared' ELSE 'private' END AS visibility,
    -- Over a thousand days, in no relation to a row's place on disk.
    began - pg_temp.pick(n, 5, 86400000) * interval '1 second' AS updated_at,
    first.text || ' ' || second.text AS title, first.words || second.words AS title_words,
    topic.text || ' ' || sentence.text AS description,
    jsonb_build_object('stage', stage.text, 'notes', notes.text) AS fields,
    first.words || second.words || topic.words || sentence.words || stage.words || notes.words AS words
FROM wanted, generate_series(0, size - 1) numbers (n)
JOIN (SELECT n AS at, text, words FROM phrase WHERE kind = 'title') first ON first.at = pg_temp.pick(n, 6, 5000)
JOIN (SELECT n AS at, text, words FROM phrase WHERE kind = 'title') second ON second.at = pg_temp.pick(n, 7, 5000)
JOIN (SELECT n AS at, text, words FROM phrase WHERE kind = 'sentence') sentence ON sentence.at = pg_temp.pick(n, 8, 5000)
JOIN (SELECT n AS at, text, words FROM phrase WHERE kind = 'sentence') notes ON notes.at = pg_temp.pick(n, 9, 5000)
JOIN (SELECT n AS at, text, words FROM phrase WHERE kind = 'stage') stage ON stage.at = pg_temp.pick(n, 10, 5)
JOIN (SELECT n AS at, text, words FROM phrase WHERE kind = 'topic') topic
    ON topic.at = CASE WHEN n < 30 THEN 3 ELSE pg_temp.pick(n, 11, 3) END;

-- step: folders
-- Large folder 0 has a tenth of all items. A tenth of those lie in it directly, and the rest in a tree of its subfolders.
-- Each small folder has 20 items of other people's. Place 0 is empty, for the large folder to move to.
CREATE TEMP TABLE folder AS
SELECT pg_temp.id(kind, n) AS id, kind, n, CASE WHEN kind = 'large' AND n > 0 THEN pg_temp.id(kind, (n - 1) / 10) END AS parent
FROM wanted, LATERAL (VALUES ('large', 0, size / 1000), ('small', 1, size / 1000), ('place', 0, 0)) kinds (kind, first, last),
    generate_series(first, last) n;
ALTER TABLE item ADD parent uuid;
UPDATE item SET workspace = NULL, owner = CASE WHEN n < 30 THEN owner ELSE pg_temp.id('person', 2002) END,
    parent = pg_temp.id('large', CASE WHEN n % 100 = 6 THEN 0 ELSE 1 + pg_temp.pick(n, 18, size / 1000) END)
FROM wanted WHERE n % 10 = 6;
UPDATE item SET workspace = NULL, parent = pg_temp.id('small', 1 + n / 10 % (size / 1000))
FROM wanted WHERE n % 10 = 7 AND n >= size - size / 5;
INSERT INTO item (n, id, type, owner, visibility, updated_at, title, title_words, description, fields, words, parent)
SELECT -1 - n, id, '-folder', pg_temp.id('person', 2002), 'shared', began - interval '1001 days', title, words, '', '{}', words, parent
FROM wanted, folder, concat(initcap(kind), ' ', n) title, latchkey.vector_of(title, NULL) words;
ANALYZE item, folder;
CREATE TEMP TABLE line AS
WITH RECURSIVE above (item, source, type, updated_at) AS (
    SELECT id, parent, type, updated_at FROM item WHERE parent IS NOT NULL
    UNION ALL
    SELECT item, folder.parent, type, updated_at FROM above JOIN folder ON folder.id = source WHERE folder.parent IS NOT NULL
)
SELECT item, source, type.id AS type_id, updated_at FROM above JOIN entities_entitytype type ON type.slug = above.type;
ANALYZE line;

-- step: the items' rows
INSERT INTO entities_entity (
    id, created_at, tenant_id, type_id, workspace_id, owner_id, title, slug, description, fields, score, visibility,
    visibility_before_public, editors_can_share, version, content_version, updated_at, parent_id, held_types
)
SELECT item.id, updated_at, tenant, type.id, workspace, owner, title, replace(lower(title), ' ', '-') || '-' || n, description,
    item.fields, CASE WHEN n >= 0 THEN pg_temp.pick(n, 12, 101) END, visibility, 'tenant', false, 1, 1, updated_at, parent, held_types
FROM wanted, item JOIN entities_entitytype type ON type.slug = item.type
LEFT JOIN (SELECT source, array_agg(DISTINCT type_id) AS held_types FROM line GROUP BY source) holder ON source = item.id;
INSERT INTO entities_inheritance
    (id, created_at, tenant_id, item_id, source_id, is_held_back, is_attachment, item_type_id, item_updated_at)
SELECT gen_random_uuid(), updated_at, tenant, item, source, false, false, type_id, updated_at FROM wanted, line;
INSERT INTO latchkey_private.field_values TABLE latchkey_private.present_values;

-- step: search index
INSERT INTO entities_searchentry (id, created_at, tenant_id, entity_id, content_version, recipe, words, title_words)
SELECT gen_random_uuid(), updated_at, tenant, id, 1, latchkey_private.recipe_for(NULL), words, title_words FROM wanted, item;

-- step: shares
-- The saved view will be each guest's last share.
CREATE TEMP TABLE share AS
SELECT pg_temp.shareable(n) AS item, 3 AS person, NULL::integer AS team FROM generate_series(0, 18) n
UNION ALL
SELECT pg_temp.shareable(CASE WHEN n < 27 THEN n ELSE n * (size / 10 * 9) / many END), 4, NULL
FROM wanted, least(50000, size / 2) many, generate_series(0::bigint, many - 2) n;
INSERT INTO share
SELECT item, person, team FROM (
    SELECT DISTINCT ON (1, 2, 3) pg_temp.shareable(pg_temp.pick(n, 13, size / 10 * 9)) AS item,
        CASE WHEN n % 5 > 0 THEN pg_temp.not_a_guest_caller(1 + pg_temp.pick(n, 14, 1999)) END AS person,
        CASE WHEN n % 5 = 0 THEN pg_temp.pick(n, 15, 200) END AS team, n
    FROM wanted, generate_series(1, size) n
) drawn
WHERE NOT EXISTS (SELECT FROM item WHERE item.n = drawn.item AND owner = pg_temp.id('person', person))
ORDER BY n LIMIT (SELECT size FROM wanted) - (SELECT count(*) FROM share);
ANALYZE share, entities_entity;
CREATE TEMP TABLE granted AS
SELECT gen_random_uuid() AS id, entity.tenant_id, entity.id AS item, person, team, owner_id, type_id, updated_at, permission.id AS permission,
    CASE WHEN pg_temp.pick(share.item, 16, 10) = 0 THEN now() + interval '10 years' END AS expires_at
FROM share JOIN entities_entity entity ON entity.id = pg_temp.id('item', share.item)
JOIN auth_permission permission
    ON codename = (ARRAY['view_entity', 'comment_entity', 'change_entity'])[pg_temp.pick(share.item, 17, 3) + 1];
INSERT INTO entities_usergrant (
    id, created_at, tenant_id, content_object_id, user_id, permission_id, granted_by_id, expires_at, item_type_id, item_updated_at
)
SELECT id, updated_at, tenant_id, item, pg_temp.id('person', person), permission, owner_id, expires_at, type_id, updated_at
FROM granted WHERE person IS NOT NULL;
INSERT INTO entities_teamgrant (
    id, created_at, tenant_id, content_object_id, group_id, permission_id, granted_by_id, expires_at, item_type_id, item_updated_at
)
SELECT id, updated_at, tenant_id, item, pg_temp.id('team', team), permission, owner_id, expires_at, type_id, updated_at
FROM granted WHERE team IS NOT NULL;

-- step: audit log
INSERT INTO accounts_auditevent (id, created_at, tenant_id, action, actor_id, actor_name, entity_id, subject, after)
SELECT gen_random_uuid(), updated_at, tenant, 'item.created', owner, 'Sample Person', id, '{}', jsonb_build_object('visibility', visibility)
FROM wanted, item
UNION ALL
SELECT gen_random_uuid(), updated_at, tenant_id, 'share.added', owner_id, 'Sample Person', item,
    jsonb_build_object('name', coalesce('Sample Person ' || person, 'Team ' || team)), '{"role": "viewer", "expiresAt": null}'::jsonb
FROM granted;

-- step: access history
RESET enable_nestloop;
DO $$ DECLARE each_table record; BEGIN
    FOR each_table IN SELECT * FROM latchkey_private.watched WHERE source IN ('entities_entity', 'entities_usergrant', 'entities_teamgrant') LOOP
        EXECUTE format(
            'INSERT INTO entities_accessfact (source, row_key, tenant_id, item_id, person_id, data, valid_from) '
            'SELECT %1$L, id::text, tenant_id, %2$I, %3$s, to_jsonb(t) - $1, created_at FROM %1$I t',
            each_table.source, each_table.item_column, coalesce(each_table.person_column, 'NULL')
        ) USING each_table.left_out;
    END LOOP;
END $$;
