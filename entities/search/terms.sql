-- From what is typed to what is sought. No word or form holds a quote or a backslash, so nothing can become an operator.

CREATE FUNCTION latchkey.starting(word text) RETURNS tsquery LANGUAGE sql IMMUTABLE
RETURN ('''' || word || ''':*')::tsquery;

-- A word of the text, or the start of one: not one of its other forms.
CREATE FUNCTION latchkey.as_word(word text) RETURNS tsquery LANGUAGE sql IMMUTABLE
RETURN ('''' || word || ''':A')::tsquery;

CREATE FUNCTION latchkey.as_start_of_word(word text) RETURNS tsquery LANGUAGE sql IMMUTABLE
RETURN ('''' || word || ''':*A')::tsquery;

-- Null for none. A Korean word is followed by its particle, so it is sought as a start.
CREATE FUNCTION latchkey.any_of(forms text[]) RETURNS tsquery LANGUAGE plpgsql IMMUTABLE
SET plan_cache_mode = force_generic_plan AS $$
BEGIN
    RETURN (
        SELECT string_agg('''' || form || '''' || CASE WHEN ascii(form) BETWEEN 44032 AND 55203 THEN ':*' ELSE '' END, ' | ')
        FROM unnest(forms) form WHERE form <> ''
    )::tsquery;
END $$;

-- Each word, with the forms that will do in its place. In "1,250" the form 1250 will do for both 1 and 250.
CREATE FUNCTION latchkey.words_and_forms(typed text, language regdictionary) RETURNS TABLE (word text, forms text[])
LANGUAGE plpgsql IMMUTABLE ROWS 3 SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    words text[] := ARRAY(SELECT latchkey.words_in(typed));
BEGIN
    RETURN QUERY
    WITH spelling (covered, form) AS MATERIALIZED (
        SELECT ARRAY(SELECT latchkey.words_in(written)), form FROM unnest(latchkey.spellings_in(typed, language)) WHERE NOT is_part
        UNION ALL
        -- "follow up" finds "followup".
        SELECT words[place : place + 1], left(words[place] || words[place + 1], 60) FROM generate_series(1, cardinality(words) - 1) place
        WHERE length(words[place]) > 1 AND length(words[place + 1]) > 1 AND words[place] || words[place + 1] ~ '[^0-9]'
    )
    SELECT one, ARRAY(
        SELECT DISTINCT form FROM (
            SELECT unnest(latchkey.stems_of(one, language))
            UNION ALL
            SELECT form FROM spelling WHERE covered && ARRAY(SELECT latchkey.words_in(latchkey.western_digits(one)))
        ) found (form) WHERE form NOT IN ('', one)
    ) FROM (SELECT DISTINCT unnest(words)) distinct_words (one);
END $$;

CREATE TYPE latchkey.term AS (word text, query tsquery);

CREATE FUNCTION latchkey.term_for(word text, forms text[]) RETURNS latchkey.term LANGUAGE sql IMMUTABLE
RETURN (word, coalesce(latchkey.starting(word) || latchkey.any_of(forms), latchkey.starting(word)))::latchkey.term;

-- Longest first, which is the best guess at the rarest.
CREATE FUNCTION latchkey.search_terms(typed text) RETURNS latchkey.term[] LANGUAGE plpgsql STABLE
SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    language regdictionary := latchkey.search_language();
    plain text := lower(typed COLLATE "C");
BEGIN
    -- Most searches are for one plain word, which has stems and no other forms.
    IF plain COLLATE "C" ~ '^[a-z]{1,60}$' THEN
        RETURN ARRAY[latchkey.term_for(plain, array_remove(array_remove(latchkey.stems_of(plain, language), NULL), plain))];
    END IF;
    RETURN ARRAY(
        SELECT latchkey.term_for(word, forms)
        FROM latchkey.words_and_forms(typed, language) ORDER BY octet_length(word) DESC, word LIMIT 16
    );
END $$;

-- One for each word that means something, in any of its forms.
CREATE FUNCTION latchkey.question_terms(question text) RETURNS tsquery[] LANGUAGE plpgsql STABLE
SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    language regdictionary := latchkey.search_language();
BEGIN
    RETURN ARRAY(
        SELECT query FROM (
            SELECT DISTINCT ON (stem) stem, latchkey.any_of(word || forms) AS query
            FROM latchkey.words_and_forms(question, language), latchkey.stem(word) stem
            WHERE stem <> '' AND ts_lexize(language, word) IS DISTINCT FROM '{}' ORDER BY stem, word
        ) meaningful ORDER BY octet_length(stem) DESC, stem LIMIT 48
    );
END $$;

-- A text's words, with a hyphen for each mark that may stand inside a word or a number, and a space for any other.
CREATE FUNCTION latchkey.bare(given text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN regexp_replace(
    regexp_replace(latchkey.western_digits(latchkey.folded(given)), '[\u2010\u2013-]\n?|[''`&.,\u02bb\u02bc\u2018\u2019\u05be]', '-', 'g'),
    '(?![- \u0001])[' || latchkey.separators() || ']', ' ', 'g'
);

-- `pattern` is for bare text. `longest` is a word by which the index can tell where the phrase may be.
CREATE TYPE latchkey.phrase AS (words text, pattern text, longest tsquery);

-- What stands in quotation marks. A mark that is never closed is ignored.
CREATE FUNCTION latchkey.phrases_in(typed text) RETURNS latchkey.phrase[] LANGUAGE plpgsql STABLE AS $$
DECLARE
    -- Where a word may end with no space after it.
    joining constant text := '[' || latchkey.unspaced_letters() || '\uac00-\ud7a3]';
BEGIN
    IF typed !~ '["“”„«「]' THEN
        RETURN '{}';
    END IF;
    RETURN ARRAY(
        SELECT (words, concat(
            CASE WHEN left(words, 1) !~ joining THEN '(?:^|[- \u0001]|' || joining || ')' END,
            (SELECT string_agg(CASE
                WHEN letter = '-' THEN '[- ]*' WHEN letter = ' ' THEN '[- ]+' WHEN letter ~ joining THEN letter || ' ?' ELSE letter || '-?'
            END, '' ORDER BY place) FROM string_to_table(words, NULL) WITH ORDINALITY letters (letter, place)),
            CASE WHEN right(words, 1) !~ joining THEN '(?:$|[- \u0001]|' || joining || ')' END
        ), (latchkey.search_terms(quoted[1]))[1].query)::latchkey.phrase
        FROM regexp_matches(left(typed, 400), '(?<![^\s(])["“”„«「]([^"“”»」]+)["“”»」]', 'g') quoted,
            btrim(regexp_replace(latchkey.bare(quoted[1]), '-*[ \u0001][- \u0001]*', ' ', 'g'), '- ') words
        WHERE words <> '' LIMIT 4
    );
END $$;

-- A phrase may run on into the passage before or after. The caller's rights decide which passages there are.
CREATE FUNCTION latchkey.passages_with(item uuid, phrase latchkey.phrase) RETURNS SETOF integer LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT own.position FROM entities_documentpassage own WHERE entity_id = item AND CASE WHEN words @@ phrase.longest THEN
        latchkey.bare(concat(
            (SELECT right(text, 2 * length(phrase.words) + 20) FROM entities_documentpassage WHERE entity_id = item AND position = own.position - 1),
            text,
            (SELECT left(text, 2 * length(phrase.words) + 20) FROM entities_documentpassage WHERE entity_id = item AND position = own.position + 1)
        )) ~ phrase.pattern
    END;
END;

-- The stretches of a text that a search finds by one of their other forms, to be marked.
CREATE FUNCTION latchkey.written_otherwise(given text, typed text) RETURNS TABLE (word text, written text)
LANGUAGE plpgsql STABLE SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    language regdictionary := latchkey.search_language();
    terms latchkey.term[] := latchkey.search_terms(typed);
BEGIN
    RETURN QUERY
    SELECT DISTINCT term.word, found.written FROM (
        SELECT * FROM latchkey.forms_in(given, language) UNION SELECT one, one FROM latchkey.words_in(given) one
    ) found, unnest(terms) term
    WHERE array_to_tsvector(ARRAY[form]) @@ term.query AND NOT starts_with(found.written, term.word);
END $$;
