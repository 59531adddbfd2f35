-- Words are cut here and not by PostgreSQL's parser, whose idea of a letter depends on the server's locale.
-- After changing how, empty `entities_searchentry` in a migration and run `UPDATE entities_documentpassage SET text = text`.

-- Under the C locale, the database's own lower() knows only A to Z.
DO $$ BEGIN
    EXECUTE format(
        'CREATE FUNCTION latchkey.lower_case(given text) RETURNS text LANGUAGE sql IMMUTABLE RETURN lower(given COLLATE %I)',
        (SELECT collname FROM pg_collation WHERE collname IN ('pg_c_utf8', 'und-x-icu', 'default')
         ORDER BY collname = 'default', collname LIMIT 1)
    );
END $$;

-- Without case, accents, Hebrew and Arabic vowel points, or invisible characters.
CREATE FUNCTION latchkey.folded(given text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN CASE WHEN octet_length(given) = length(given) THEN lower(given COLLATE "C") ELSE
    replace(replace(replace(replace(translate(
        normalize(regexp_replace(
            latchkey.lower_case(normalize(given, NFKD)),
            '[\u00ad\u0300-\u036f\u0591-\u05bd\u05bf\u05c1\u05c2\u05c7\u0640\u064b-\u065f\u0670\u1dc0-\u1dff\u200c-\u200f\ufe00-\ufe0f\ufeff]',
            '', 'g'
        ), NFC),
        U&'\00f8\0142\0111\00f0\0127\0131\03c2', U&'olddhi\03c3'
    ), U&'\00df', 'ss'), U&'\00e6', 'ae'), U&'\0153', 'oe'), U&'\00fe', 'th')
END;

-- Chinese, Japanese, Thai and their neighbours put no space between words, so they are cut into overlapping pairs.
CREATE FUNCTION latchkey.words_in(given text) RETURNS SETOF text LANGUAGE plpgsql IMMUTABLE ROWS 10 AS $$
DECLARE
    separators constant text := '[\u0001-\u002f\u003a-\u0060\u007b-\u00bf\u00d7\u00f7\u05be\u060c\u061b\u061f\u06d4'
        '\u0964\u0965\u2000-\u2e7f\u3000-\u3004\u3008-\u3020\u30fb\ufffd\U0001f000-\U0001faff]+';
    unspaced constant text := '[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u3007\u3040-\u30ff\u3400-\u9fff\U00020000-\U000323af]';
    spaced text := regexp_replace(latchkey.folded(given), separators, ' ', 'g');
BEGIN
    RETURN QUERY SELECT left(word, 60) FROM string_to_table(regexp_replace(spaced, unspaced || '+', ' ', 'g'), ' ') word
    WHERE word <> '';
    IF spaced ~ unspaced THEN
        RETURN QUERY SELECT letter || coalesce(lead(letter) OVER (PARTITION BY run.n ORDER BY place), '')
        FROM regexp_matches(spaced, unspaced || '+', 'g') WITH ORDINALITY run (whole, n),
            string_to_table(whole[1], NULL) WITH ORDINALITY letters (letter, place);
    END IF;
END $$;

-- Null for an English stop word.
CREATE FUNCTION latchkey.stem(word text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN (ts_lexize('pg_catalog.english_stem', word))[1];

-- What is indexed: each word, for searching as one types, and its stem, for questions.
CREATE FUNCTION latchkey.lexemes_in(given text) RETURNS text[] LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
    RETURN ARRAY(
        SELECT DISTINCT lexeme FROM latchkey.words_in(given) word, unnest(ARRAY[word, latchkey.stem(word)]) lexeme
        WHERE lexeme <> ''
    );
END $$;

-- Longest first, which is the best guess at the rarest.
CREATE FUNCTION latchkey.search_terms(typed text) RETURNS text[] LANGUAGE sql IMMUTABLE
RETURN ARRAY(SELECT word FROM latchkey.words_in(typed) word GROUP BY word ORDER BY octet_length(word) DESC, word LIMIT 16);

-- A word holds no quote or backslash, so nothing typed can become an operator.
CREATE FUNCTION latchkey.starting(word text) RETURNS tsquery LANGUAGE sql IMMUTABLE
RETURN ('''' || word || ''':*')::tsquery;

CREATE FUNCTION latchkey.exactly(word text) RETURNS tsquery LANGUAGE sql IMMUTABLE
RETURN ('''' || word || '''')::tsquery;

-- The strings and numbers in it, at any depth, without their keys.
CREATE FUNCTION latchkey.values_in(fields jsonb) RETURNS text LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
    RETURN (
        SELECT string_agg(value #>> '{}', ' ') FROM jsonb_path_query(fields, 'strict $.**') value
        WHERE jsonb_typeof(value) IN ('string', 'number')
    );
END $$;

-- The index has no grant: it holds every field, and a link may know only some.
CREATE FUNCTION latchkey_private.index_item(item entities_entity) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    lexemes text[] := latchkey.lexemes_in(concat_ws(' ', item.title, item.description, latchkey.values_in(item.fields)));
BEGIN
    DELETE FROM entities_searchentry WHERE entity_id = item.id;
    -- A vector holds one megabyte, and an item must never fail to save for being wordy.
    INSERT INTO entities_searchentry (id, created_at, tenant_id, entity_id, content_version, words, title_words)
    SELECT gen_random_uuid(), now(), item.tenant_id, item.id, item.content_version,
        array_to_tsvector(lexemes[first : first + 3999]), array_to_tsvector(latchkey.lexemes_in(item.title))
    FROM generate_series(1, greatest(cardinality(lexemes), 1), 4000) first;
END $$;

CREATE FUNCTION latchkey_private.keep_item_indexed() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    PERFORM latchkey_private.index_item(NEW);
    RETURN NULL;
END $$;
CREATE TRIGGER keep_item_indexed AFTER INSERT OR UPDATE OF title, description, fields, content_version ON entities_entity
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.keep_item_indexed();

-- Triggers are absent while migrations run.
SELECT count(latchkey_private.index_item(item)) FROM entities_entity item WHERE NOT EXISTS (
    SELECT FROM entities_searchentry WHERE entity_id = item.id AND content_version = item.content_version
);

CREATE FUNCTION latchkey_private.keep_passage_indexed() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    NEW.words := array_to_tsvector(latchkey.lexemes_in(NEW.text));
    RETURN NEW;
END $$;
CREATE TRIGGER keep_passage_indexed BEFORE INSERT OR UPDATE ON entities_documentpassage
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.keep_passage_indexed();
