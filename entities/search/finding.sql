-- Searching the index that `index.sql` keeps. These give ids only: the caller reads the rows under row security.

CREATE VIEW latchkey_private.indexed_words AS
    SELECT tenant_id AS of_tenant, entity_id, words, title_words, 2 AS weight FROM entities_searchentry
    UNION ALL
    SELECT tenant_id, entity_id, words, NULL, 1 FROM entities_documentpassage;

CREATE FUNCTION latchkey_private.queries_for(typed text) RETURNS tsquery[] LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
    RETURN ARRAY(SELECT latchkey.starting(term) FROM unnest(latchkey.search_terms(typed)) term);
END $$;

CREATE FUNCTION latchkey_private.terms_not_in(item uuid, terms tsquery[]) RETURNS SETOF tsquery LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT term FROM unnest(terms) term WHERE NOT EXISTS (
        -- IS TRUE keeps this to the item's own rows: the word index would be walked again for each item.
        SELECT FROM latchkey_private.indexed_words WHERE entity_id = item AND (words @@ term) IS TRUE OFFSET 0
    );
END;

-- The readable items in which every term starts a word, found through the word index by the rarest.
CREATE FUNCTION latchkey_private.items_with(rarest tsquery, terms tsquery[])
RETURNS TABLE (updated_at timestamptz, item uuid, type_id uuid) LANGUAGE plpgsql STABLE
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET max_parallel_workers_per_gather = 0 AS $$
DECLARE
    others tsquery[] := array_remove(terms, rarest);
    tenant uuid := latchkey.tenant_id();
BEGIN
    RETURN QUERY
    SELECT readable.* FROM (
        SELECT DISTINCT entity_id
        FROM unnest(ARRAY(SELECT entity_id FROM latchkey_private.indexed_words WHERE of_tenant = tenant AND words @@ rarest)) entity_id
    ) holders, LATERAL (
        SELECT one.updated_at, one.id, one.type_id FROM latchkey_private.readable_items one WHERE id = entity_id OFFSET 0
    ) readable
    WHERE others = '{}' OR NOT EXISTS (SELECT FROM latchkey_private.terms_not_in(readable.id, others));
END $$;

-- The same for a link, whose items are read afresh with only their public fields. The index only narrows a room.
CREATE FUNCTION latchkey_private.linked_items_with(terms text[])
RETURNS TABLE (updated_at timestamptz, item uuid, type_id uuid) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT candidate.updated_at, candidate.id, found.type_id FROM (
        -- Sorted first, so that whoever wants only the newest matches reads no further than those.
        SELECT updated_at, id, false FROM entities_entity WHERE id = ANY (ARRAY(SELECT latchkey.linked_items()))
        UNION ALL
        SELECT item_updated_at, item_id, true FROM latchkey.linked_contents
        ORDER BY 1 DESC, 2 DESC OFFSET 0
    ) candidate (updated_at, id, is_inside), LATERAL (
        SELECT readable.type_id FROM latchkey_private.readable_items readable, LATERAL (
            SELECT latchkey.lexemes_in(concat_ws(
                ' ', readable.title, readable.description, string_agg(latchkey.values_in(readable.fields -> (field ->> 'key')), ' ')
            )) AS lexemes
            FROM jsonb_array_elements((SELECT fields FROM entities_entitytype WHERE id = readable.type_id)) field
            WHERE field -> 'public' = 'true'
        ) shown
        WHERE readable.id = candidate.id AND NOT EXISTS (
            SELECT FROM unnest(terms) term
            WHERE NOT EXISTS (SELECT FROM unnest(lexemes) lexeme WHERE starts_with(lexeme, term))
              AND NOT EXISTS (SELECT FROM entities_documentpassage WHERE entity_id = readable.id AND words @@ latchkey.starting(term))
        ) OFFSET 0
    ) found
    WHERE NOT is_inside OR EXISTS (
        SELECT FROM latchkey_private.indexed_words
        WHERE entity_id = candidate.id AND (words @@ (SELECT latchkey.starting(terms[1]))) IS TRUE OFFSET 0
    );
END;

-- Every match, in no order.
CREATE FUNCTION latchkey.search(typed text) RETURNS TABLE (item uuid)
LANGUAGE plpgsql STABLE SECURITY DEFINER ROWS 50 SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    terms tsquery[] := latchkey_private.queries_for(typed);
BEGIN
    IF cardinality(terms) = 0 THEN
        RETURN;
    ELSIF latchkey.claim('link_id') IS NOT NULL THEN
        RETURN QUERY SELECT found.item FROM latchkey_private.linked_items_with(latchkey.search_terms(typed)) found;
    ELSE
        RETURN QUERY SELECT found.item FROM latchkey_private.items_with(terms[1], terms) found;
    END IF;
END $$;

-- The matches among a few items. A link gets none, since the index knows hidden fields.
CREATE FUNCTION latchkey.matches_among(typed text, among uuid[]) RETURNS SETOF uuid LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
DECLARE
    terms tsquery[] := latchkey_private.queries_for(typed);
BEGIN
    RETURN QUERY SELECT item FROM unnest(among) item
    WHERE cardinality(terms) > 0 AND latchkey.claim('link_id') IS NULL AND CASE
        WHEN NOT EXISTS (SELECT FROM latchkey_private.terms_not_in(item, terms))
        THEN EXISTS (SELECT FROM latchkey_private.readable_items WHERE id = item OFFSET 0)
    END;
END $$;

-- As `latchkey.newest_items`, among the matches. `ways` and `workspace` only speed it up; the caller checks them again.
-- A common word is found soonest by trying the caller's newest items, and a rare one through the word index.
CREATE FUNCTION latchkey.newest_matches(
    typed text, ways text[], type_slug text, records_only boolean, workspace uuid,
    after_time timestamptz, after_item uuid, most integer
) RETURNS TABLE (updated_at timestamptz, item uuid) LANGUAGE plpgsql STABLE SECURITY DEFINER ROWS 50
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
DECLARE
    terms tsquery[] := latchkey_private.queries_for(typed);
    reach latchkey_private.reach := latchkey_private.callers_reach(ways, type_slug, records_only, workspace);
    after latchkey_private.list_key := (after_time, after_item);
    sample constant integer := 100;
    most_tried constant integer := 40000;
    to_try bigint := sample;
    tried latchkey_private.list_key[];
    hits latchkey_private.list_key[];
    rarest tsquery := terms[1];
BEGIN
    IF cardinality(terms) = 0 THEN
        RETURN;
    ELSIF latchkey.claim('link_id') IS NOT NULL THEN
        RETURN QUERY SELECT found.updated_at, found.item FROM latchkey_private.linked_items_with(latchkey.search_terms(typed)) found
        WHERE type_id = ANY (reach.types) AND (after_item IS NULL OR (found.updated_at, found.item) < (after_time, after_item))
        ORDER BY 1 DESC, 2 DESC LIMIT most;
        RETURN;
    END IF;

    WHILE to_try <= most_tried LOOP
        tried := ARRAY(SELECT key FROM latchkey_private.newest_readable(reach, after, to_try::integer) key);
        hits := ARRAY(
            SELECT key FROM unnest(tried) key
            WHERE NOT EXISTS (SELECT FROM latchkey_private.terms_not_in(key.item, terms)) LIMIT most
        );
        IF cardinality(hits) = most OR cardinality(tried) < to_try THEN
            RETURN QUERY SELECT * FROM unnest(hits);
            RETURN;
        END IF;
        EXIT WHEN cardinality(hits) < 3;
        to_try := 2 * to_try * most / cardinality(hits);
    END LOOP;

    IF cardinality(terms) > 1 THEN
        SELECT term INTO rarest FROM unnest(terms) WITH ORDINALITY typed_terms (term, by_length) ORDER BY (
            SELECT count(*) FROM unnest(tried[:sample]) key, latchkey_private.terms_not_in(key.item, ARRAY[term])
        ) DESC, by_length LIMIT 1;
    END IF;
    RETURN QUERY SELECT found.updated_at, found.item FROM latchkey_private.items_with(rarest, terms) found
    WHERE type_id = ANY (reach.types) AND (after_item IS NULL OR (found.updated_at, found.item) < (after_time, after_item))
    ORDER BY 1 DESC, 2 DESC LIMIT most;
END $$;

-- The best of the `among` newest matches. A term counts 5 in the title, 2 in the rest of the record and 1 in the file,
-- so that a rank depends on no other item. A link gets no ranking, since the index knows hidden fields.
CREATE FUNCTION latchkey.best_matches(typed text, among integer, most integer) RETURNS SETOF uuid
LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
DECLARE
    terms tsquery[] := CASE WHEN latchkey.claim('link_id') IS NULL THEN latchkey_private.queries_for(typed) END;
BEGIN
    RETURN QUERY
    SELECT item FROM latchkey.newest_matches(typed, '{owned, shared, team, inherited}', NULL, false, NULL, NULL, NULL, among)
    ORDER BY (
        SELECT sum((
            SELECT max(CASE WHEN title_words @@ term THEN 5 ELSE weight END) FROM latchkey_private.indexed_words
            WHERE entity_id = item AND (words @@ term) IS TRUE
        )) FROM unnest(terms) term
    ) DESC, updated_at DESC, item LIMIT most;
END $$;

CREATE FUNCTION latchkey.question_terms(question text) RETURNS text[] LANGUAGE sql IMMUTABLE
RETURN ARRAY(
    SELECT stem FROM latchkey.words_in(question) word, latchkey.stem(word) stem
    WHERE stem <> '' GROUP BY stem ORDER BY octet_length(stem) DESC, stem LIMIT 32
);

-- The readable items of `among` that are likeliest to hold an answer: a term counts for more the fewer of them hold it.
-- A link gets all of its own, since the index knows hidden fields.
CREATE FUNCTION latchkey.items_about(question text, among uuid[], most integer) RETURNS SETOF uuid
LANGUAGE plpgsql STABLE SECURITY DEFINER ROWS 50
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_custom_plan AS $$
DECLARE
    tenant uuid := latchkey.tenant_id();
BEGIN
    IF latchkey.claim('link_id') IS NOT NULL THEN
        RETURN QUERY SELECT item FROM latchkey.linked_items() item WHERE item = ANY (among);
        RETURN;
    END IF;
    RETURN QUERY
    WITH holding AS (
        SELECT DISTINCT term, entity_id FROM unnest(latchkey.question_terms(question)) term, LATERAL (
            SELECT entity_id FROM latchkey_private.indexed_words WHERE of_tenant = tenant AND words @@ latchkey.exactly(term) OFFSET 0
        ) found
        WHERE entity_id = ANY (among)
    ), weighed AS (
        SELECT entity_id, readable.updated_at, 1 / ln(2 + count(*) OVER (PARTITION BY term)) AS weight
        FROM holding, LATERAL (SELECT updated_at FROM latchkey_private.readable_items WHERE id = entity_id OFFSET 0) readable
    )
    SELECT entity_id FROM weighed GROUP BY entity_id, updated_at ORDER BY sum(weight) DESC, updated_at DESC LIMIT most;
END $$;
