-- Corrects a slip of the fingers. There is no list of all words to draw on, since it would hold those of hidden items:
-- every word one slip away is searched for, as the caller, and the correction is taken from what that finds.

-- With a letter left out, added or changed, or two swapped. None for a number, or a word too short to guess at.
CREATE FUNCTION latchkey_private.one_slip_from(word text) RETURNS text[] LANGUAGE sql IMMUTABLE
RETURN ARRAY(
    SELECT DISTINCT near
    FROM unnest(ARRAY[
        'abcdefghijklmnopqrstuvwxyz', 'абвгдежзиклмнопрстуфхцчшщъыьэюяіє', 'αβγδεζηθικλμνξοπρστυφχψω',
        'ابتثجحخدذرزسشصضطظعغفقكلمنهويةىء', 'אבגדהוזחטיכךלמםנןסעפףצץקרשת'
    ]) alphabet, string_to_table(alphabet, NULL) letter, generate_series(0, length(word)) place,
        left(word, place) head, substr(word, place + 1) tail, unnest(ARRAY[
            head || substr(tail, 2), head || letter || tail, head || letter || substr(tail, 2),
            head || reverse(left(tail, 2)) || substr(tail, 3)
        ]) near
    WHERE length(word) BETWEEN 4 AND 24 AND translate(word, alphabet, '') = '' AND near <> word
);

-- For up to two typed words that find nothing, the words to try instead. A link gets none: the index knows hidden fields.
CREATE FUNCTION latchkey.corrections(typed text) RETURNS TABLE (slip text, meant text)
LANGUAGE plpgsql STABLE SECURITY DEFINER ROWS 2
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
DECLARE
    terms latchkey.term[] := latchkey.search_terms(typed);
    language regdictionary := latchkey.search_language();
    reach latchkey_private.reach := latchkey_private.whole_reach();
    slips text[];
    sought tsquery[];
    items uuid[];
    nearby text[];
    stems text[];
BEGIN
    IF latchkey.claim('link_id') IS NOT NULL OR cardinality(terms) > 6 THEN
        RETURN;
    END IF;
    slips := ARRAY(
        SELECT word FROM unnest(terms)
        WHERE NOT EXISTS (SELECT FROM latchkey_private.newest_holding(ARRAY[query], '{}', reach, (NULL, NULL), 1))
    );
    sought := ARRAY(
        SELECT CASE WHEN word = ANY (slips) THEN latchkey.any_of(ARRAY(
            SELECT DISTINCT form FROM unnest(latchkey_private.one_slip_from(word)) near,
                unnest(near || latchkey.stems_of(near, language)) form
        )) ELSE query END FROM unnest(terms)
    );
    IF cardinality(slips) NOT IN (1, 2) OR array_position(sought, NULL) IS NOT NULL THEN
        RETURN;
    END IF;
    items := ARRAY(
        SELECT item FROM latchkey_private.newest_holding(sought, '{}', reach, (NULL, NULL), 20)
        WHERE EXISTS (SELECT FROM latchkey_private.readable_items WHERE id = item OFFSET 0)
    );

    FOREACH slip IN ARRAY slips LOOP
        nearby := latchkey_private.one_slip_from(slip);
        stems := ARRAY(SELECT DISTINCT stem FROM unnest(nearby) near, unnest(latchkey.stems_of(near, language)) stem WHERE stem <> '');
        -- A word as it stands in the text is better than a stem, and the nearest of those better than its other forms.
        SELECT lexeme INTO meant FROM unnest(items) item, LATERAL (
            SELECT words FROM latchkey_private.indexed_words
            WHERE entity_id = item AND (words @@ (SELECT latchkey.any_of(nearby || stems))) IS TRUE LIMIT 3
        ) holding, unnest(words)
        WHERE lexeme = ANY (nearby) OR positions IS NULL AND latchkey.stems_of(lexeme, language) && stems
        GROUP BY lexeme
        ORDER BY bool_or(positions IS NULL) DESC, lexeme = ANY (nearby) DESC, count(DISTINCT item) DESC, lexeme LIMIT 1;
        IF FOUND THEN
            RETURN NEXT;
        END IF;
    END LOOP;
END $$;
