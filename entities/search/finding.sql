-- Searching the index that `index.sql` keeps. These give ids only: the caller reads the rows under row security.

CREATE VIEW latchkey_private.indexed_words AS
    SELECT tenant_id AS of_tenant, entity_id, recipe, words, title_words, 2 AS weight FROM entities_searchentry
    UNION ALL
    SELECT tenant_id, entity_id, recipe, words, NULL, 1 FROM entities_documentpassage;

CREATE FUNCTION latchkey_private.queries_of(terms latchkey.term[]) RETURNS tsquery[] LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
    RETURN ARRAY(SELECT query FROM unnest(terms));
END $$;

CREATE FUNCTION latchkey_private.terms_not_in(item uuid, terms tsquery[]) RETURNS SETOF tsquery LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT term FROM unnest(terms) term WHERE NOT EXISTS (
        -- IS TRUE keeps this to the item's own rows: the word index would be walked again for each item.
        SELECT FROM latchkey_private.indexed_words WHERE entity_id = item AND (words @@ term) IS TRUE OFFSET 0
    );
END;

-- The index knows no order of words, so phrases are sought in the text. Without `shown`, that is all of the item's.
CREATE FUNCTION latchkey_private.holds_phrases(item uuid, phrases latchkey.phrase[], shown text DEFAULT NULL)
RETURNS boolean LANGUAGE plpgsql STABLE AS $$
DECLARE
    own text := latchkey.bare(coalesce(shown, (SELECT latchkey.text_of(title, description, fields) FROM entities_entity WHERE id = item)));
    phrase latchkey.phrase;
BEGIN
    FOREACH phrase IN ARRAY phrases LOOP
        IF own !~ phrase.pattern AND NOT EXISTS (SELECT FROM latchkey.passages_with(item, phrase)) THEN
            RETURN false;
        END IF;
    END LOOP;
    RETURN true;
END $$;

-- The readable items that hold every term, found through the word index by the rarest.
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

-- The same for a link, whose items are read afresh with only their public fields. The index only narrows a room, and
-- only by rows that know every form: else a hidden field could decide whether a public one is read.
CREATE FUNCTION latchkey_private.linked_items_with(terms tsquery[], phrases latchkey.phrase[], language regdictionary)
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
            SELECT latchkey.text_of(readable.title, readable.description, jsonb_agg(readable.fields -> (field ->> 'key'))) AS text
            FROM jsonb_array_elements((SELECT fields FROM entities_entitytype WHERE id = readable.type_id)) field
            WHERE field -> 'public' = 'true'
        ) shown, LATERAL (SELECT array_agg(words) AS vectors FROM latchkey.vectors_of(shown.text, language) words) fresh
        WHERE readable.id = candidate.id AND CASE WHEN NOT EXISTS (
            SELECT FROM unnest(terms) term
            WHERE NOT term @@ ANY (vectors)
              AND NOT EXISTS (SELECT FROM entities_documentpassage WHERE entity_id = readable.id AND words @@ term)
        ) THEN phrases = '{}' OR latchkey_private.holds_phrases(readable.id, phrases, shown.text) END OFFSET 0
    ) found
    WHERE NOT is_inside OR EXISTS (
        SELECT FROM latchkey_private.indexed_words
        WHERE entity_id = candidate.id
          AND (words @@ terms[1] OR recipe <> (SELECT latchkey_private.recipe_for(language))) IS TRUE OFFSET 0
    );
END;

-- Every match, in no order.
CREATE FUNCTION latchkey.search(typed text) RETURNS TABLE (item uuid)
LANGUAGE plpgsql STABLE SECURITY DEFINER ROWS 50 SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    terms tsquery[] := latchkey_private.queries_of(latchkey.search_terms(typed));
    phrases latchkey.phrase[] := latchkey.phrases_in(typed);
BEGIN
    IF cardinality(terms) = 0 THEN
        RETURN;
    ELSIF latchkey.claim('link_id') IS NOT NULL THEN
        RETURN QUERY SELECT found.item FROM latchkey_private.linked_items_with(terms, phrases, latchkey.search_language()) found;
    ELSE
        RETURN QUERY SELECT found.item FROM latchkey_private.items_with(terms[1], terms) found
        WHERE phrases = '{}' OR latchkey_private.holds_phrases(found.item, phrases);
    END IF;
END $$;

-- The matches among a few items. A link gets none, since the index knows hidden fields.
CREATE FUNCTION latchkey.matches_among(typed text, among uuid[]) RETURNS SETOF uuid LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
DECLARE
    terms tsquery[] := latchkey_private.queries_of(latchkey.search_terms(typed));
    phrases latchkey.phrase[] := latchkey.phrases_in(typed);
BEGIN
    RETURN QUERY SELECT item FROM unnest(among) item
    WHERE cardinality(terms) > 0 AND latchkey.claim('link_id') IS NULL AND CASE
        WHEN NOT EXISTS (SELECT FROM latchkey_private.terms_not_in(item, terms))
        THEN EXISTS (SELECT FROM latchkey_private.readable_items WHERE id = item OFFSET 0)
            AND (phrases = '{}' OR latchkey_private.holds_phrases(item, phrases))
    END;
END $$;

-- A common word is found soonest by trying the caller's newest items, and a rare one through the word index.
CREATE FUNCTION latchkey_private.newest_holding(
    terms tsquery[], phrases latchkey.phrase[], reach latchkey_private.reach, after latchkey_private.list_key, most integer
) RETURNS TABLE (updated_at timestamptz, item uuid) LANGUAGE plpgsql STABLE ROWS 50
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
DECLARE
    sample constant integer := 100;
    most_tried constant integer := 40000;
    to_try bigint := sample;
    tried latchkey_private.list_key[];
    hits latchkey_private.list_key[];
    rarest tsquery := terms[1];
BEGIN
    WHILE to_try <= most_tried LOOP
        tried := ARRAY(SELECT key FROM latchkey_private.newest_readable(reach, after, to_try::integer) key);
        hits := ARRAY(
            SELECT key FROM (
                SELECT key FROM unnest(tried) key WHERE NOT EXISTS (SELECT FROM latchkey_private.terms_not_in(key.item, terms)) OFFSET 0
            ) holders WHERE phrases = '{}' OR latchkey_private.holds_phrases((key).item, phrases) LIMIT most
        );
        IF cardinality(hits) = most OR cardinality(tried) < to_try THEN
            RETURN QUERY SELECT * FROM unnest(hits);
            RETURN;
        END IF;
        EXIT WHEN cardinality(hits) < 3;
        -- With a margin, which is smaller the more hits the estimate rests on.
        to_try := least(2, 1.1 + 2 / sqrt(cardinality(hits))) * to_try * most / cardinality(hits);
    END LOOP;

    IF cardinality(terms) > 1 THEN
        SELECT term INTO rarest FROM unnest(terms) WITH ORDINALITY typed_terms (term, by_length) ORDER BY (
            SELECT count(*) FROM unnest(tried[:sample]) key, latchkey_private.terms_not_in(key.item, ARRAY[term])
        ) DESC, by_length LIMIT 1;
    END IF;
    RETURN QUERY SELECT * FROM (
        SELECT found.updated_at, found.item FROM latchkey_private.items_with(rarest, terms) found
        WHERE type_id = ANY (reach.types) AND (after.item IS NULL OR (found.updated_at, found.item) < (after.updated_at, after.item))
        ORDER BY 1 DESC, 2 DESC LIMIT CASE WHEN phrases = '{}' THEN most END
    ) holders WHERE phrases = '{}' OR latchkey_private.holds_phrases(holders.item, phrases) LIMIT most;
END $$;

-- As `latchkey.newest_items`, among the matches. `ways` and `workspace` only speed it up; the caller checks them again.
CREATE FUNCTION latchkey.newest_matches(
    typed text, ways text[], type_slug text, records_only boolean, workspace uuid,
    after_time timestamptz, after_item uuid, most integer
) RETURNS TABLE (updated_at timestamptz, item uuid) LANGUAGE plpgsql STABLE SECURITY DEFINER ROWS 50
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
DECLARE
    terms tsquery[] := latchkey_private.queries_of(latchkey.search_terms(typed));
    phrases latchkey.phrase[] := latchkey.phrases_in(typed);
    reach latchkey_private.reach := latchkey_private.callers_reach(ways, type_slug, records_only, workspace);
BEGIN
    IF cardinality(terms) = 0 THEN
        RETURN;
    ELSIF latchkey.claim('link_id') IS NOT NULL THEN
        RETURN QUERY SELECT found.updated_at, found.item FROM latchkey_private.linked_items_with(terms, phrases, latchkey.search_language()) found
        WHERE type_id = ANY (reach.types) AND (after_item IS NULL OR (found.updated_at, found.item) < (after_time, after_item))
        ORDER BY 1 DESC, 2 DESC LIMIT most;
    ELSE
        RETURN QUERY SELECT * FROM latchkey_private.newest_holding(terms, phrases, reach, (after_time, after_item), most);
    END IF;
END $$;

CREATE FUNCTION latchkey_private.whole_reach() RETURNS latchkey_private.reach LANGUAGE sql STABLE
RETURN latchkey_private.callers_reach('{owned, shared, team, inherited}', NULL, false, NULL);

-- Items with the words as typed come first. Then a term counts 10 in the title, 4 in the rest of the record and 2 in the
-- file, and 1 more as a whole word. So a rank depends on no other item.
CREATE FUNCTION latchkey_private.ranked(matches latchkey_private.list_key[], terms latchkey.term[], most integer)
RETURNS TABLE (best uuid, is_as_typed boolean) LANGUAGE plpgsql STABLE AS $$
DECLARE
    as_typed constant integer := 1000;
BEGIN
    RETURN QUERY
    WITH term AS MATERIALIZED (
        -- 480000 is no better a match for 48000 than 48,000 is.
        SELECT query, latchkey.as_word(word) AS whole,
            CASE WHEN word ~ '^[0-9]+$' THEN latchkey.any_of(ARRAY[word]) ELSE latchkey.as_start_of_word(word) END AS begun
        FROM unnest(terms)
    )
    SELECT item, rank >= as_typed * cardinality(terms) FROM unnest(matches), LATERAL (
        SELECT sum((
            SELECT max(CASE
                WHEN title_words @@ begun THEN as_typed + 10 + (title_words @@ whole)::integer
                WHEN words @@ whole THEN as_typed + 2 * weight + 1
                WHEN words @@ begun THEN as_typed + 2 * weight
                WHEN title_words @@ query THEN 10
                WHEN words @@ query THEN 2 * weight
            END) FROM latchkey_private.indexed_words WHERE entity_id = item
        )) AS rank FROM term
    ) scored ORDER BY rank DESC, updated_at DESC, item LIMIT most;
END $$;

-- The best of the `among` newest matches. A link gets no ranking, since the index knows hidden fields.
CREATE FUNCTION latchkey.best_matches(typed text, among integer, most integer) RETURNS SETOF uuid
LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
DECLARE
    terms latchkey.term[] := latchkey.search_terms(typed);
    phrases latchkey.phrase[] := latchkey.phrases_in(typed);
    reach latchkey_private.reach := latchkey_private.whole_reach();
    newest latchkey_private.list_key[];
    items uuid[];
    all_as_typed boolean;
BEGIN
    IF cardinality(terms) = 0 OR latchkey.claim('link_id') IS NOT NULL THEN
        RETURN QUERY SELECT item FROM latchkey.newest_matches(typed, '{owned, shared, team, inherited}', NULL, false, NULL, NULL, NULL, most);
        RETURN;
    END IF;
    newest := ARRAY(
        SELECT (updated_at, item)::latchkey_private.list_key
        FROM latchkey_private.newest_holding(latchkey_private.queries_of(terms), phrases, reach, (NULL, NULL), among)
    );
    SELECT array_agg(best), bool_and(is_as_typed) INTO items, all_as_typed FROM latchkey_private.ranked(newest, terms, most);
    -- Newer items with other forms must not crowd out an older one with the very words.
    IF cardinality(newest) = among AND NOT all_as_typed THEN
        newest := newest || ARRAY(
            SELECT (updated_at, item)::latchkey_private.list_key FROM latchkey_private.newest_holding(
                ARRAY(SELECT latchkey.as_start_of_word(word) FROM unnest(terms)), phrases, reach, newest[among], among
            )
        );
        items := ARRAY(SELECT best FROM latchkey_private.ranked(newest, terms, most));
    END IF;
    RETURN QUERY SELECT unnest(items);
END $$;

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
        SELECT DISTINCT term, entity_id FROM unnest(latchkey.question_terms(question)) WITH ORDINALITY terms (query, term), LATERAL (
            SELECT entity_id FROM latchkey_private.indexed_words WHERE of_tenant = tenant AND words @@ query OFFSET 0
        ) found
        WHERE entity_id = ANY (among)
    ), weighed AS (
        SELECT entity_id, readable.updated_at, 1 / ln(2 + count(*) OVER (PARTITION BY term)) AS weight
        FROM holding, LATERAL (SELECT updated_at FROM latchkey_private.readable_items WHERE id = entity_id OFFSET 0) readable
    )
    SELECT entity_id FROM weighed GROUP BY entity_id, updated_at ORDER BY sum(weight) DESC, updated_at DESC LIMIT most;
END $$;
