-- Words are cut here and not by PostgreSQL's parser, whose idea of a letter depends on the server's locale.
-- After changing this file or `spellings.sql`, raise the number in `recipe_for`, in `index.sql`.
-- Functions keep one plan, since planning anew for each text would take longer than the work. So does starting a query,
-- which is why those that every text passes through return arrays and not rows.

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

CREATE FUNCTION latchkey.separators_but_space() RETURNS text LANGUAGE sql IMMUTABLE
RETURN '\u0001-\u001f\u0021-\u002f\u003a-\u0060\u007b-\u00bf\u00d7\u00f7\u05be\u060c\u061b\u061f\u06d4'
    '\u0964\u0965\u2000-\u2e7f\u3000-\u3004\u3008-\u3020\u30fb\ufffd\U0001f000-\U0001faff';

CREATE FUNCTION latchkey.separators() RETURNS text LANGUAGE sql IMMUTABLE
RETURN ' ' || latchkey.separators_but_space();

CREATE FUNCTION latchkey.unspaced_letters() RETURNS text LANGUAGE sql IMMUTABLE
RETURN '\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u3007\u3040-\u30ff\u3400-\u9fff\U00020000-\U000323af';

-- Chinese, Japanese, Thai and their neighbours put no space between words, so they are cut into overlapping pairs.
CREATE FUNCTION latchkey.word_list(given text) RETURNS text[] LANGUAGE plpgsql IMMUTABLE
SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    unspaced constant text := '[' || latchkey.unspaced_letters() || ']';
    spaced text := regexp_replace(latchkey.folded(given), '[' || latchkey.separators_but_space() || ']+', ' ', 'g');
BEGIN
    -- Most texts have nothing to shorten or to pair, and are spared the queries. A short pattern is quicker to try.
    IF spaced !~ '[^ ]{24}' AND spaced !~ unspaced THEN
        RETURN array_remove(string_to_array(spaced, ' '), '');
    END IF;
    RETURN ARRAY(
        SELECT left(word, 60) FROM string_to_table(regexp_replace(spaced, unspaced || '+', ' ', 'g'), ' ') word WHERE word <> ''
    ) || ARRAY(
        SELECT letter || coalesce(lead(letter) OVER (PARTITION BY run.n ORDER BY place), '')
        FROM regexp_matches(spaced, unspaced || '+', 'g') WITH ORDINALITY run (whole, n),
            string_to_table(whole[1], NULL) WITH ORDINALITY letters (letter, place)
    );
END $$;

CREATE FUNCTION latchkey.words_in(given text) RETURNS SETOF text LANGUAGE plpgsql IMMUTABLE ROWS 10
SET plan_cache_mode = force_generic_plan AS $$
BEGIN
    RETURN QUERY SELECT unnest(latchkey.word_list(given));
END $$;

-- The digits and marks of Arabic, Persian and Hindi numbers, as English has them.
CREATE FUNCTION latchkey.western_digits(given text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN CASE WHEN octet_length(given) = length(given) THEN given
    ELSE translate(given, '٠١٢٣٤٥٦٧٨٩۰۱۲۳۴۵۶۷۸۹०१२३४५६७८९٫٬', '012345678901234567890123456789.,')
END;

-- Null for an English stop word.
CREATE FUNCTION latchkey.stem(word text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN (ts_lexize('pg_catalog.english_stem', word))[1];

-- A word's stem in English and in `language`, and the word without an Arabic or Hebrew article, a Korean particle, or
-- an apostrophe that Unicode counts as a letter. Any may be null.
CREATE FUNCTION latchkey.stems_of(word text, language regdictionary) RETURNS text[] LANGUAGE sql IMMUTABLE
RETURN ARRAY[
    latchkey.stem(word),
    latchkey.folded((ts_lexize(language, word))[1]),
    CASE WHEN octet_length(word) > length(word) THEN regexp_replace(
        latchkey.western_digits(word),
        '^(?:[وف]?(?:[بك]?ال|لل)(?=..)|[ושמ]?ה(?=...))|(?<=..)(?:에서|에게|으로|[은는이가을를의에와과로])$|[\u02bb\u02bc]', '', 'g'
    ) END
];

-- Null for English, which is always stemmed, and for a language that this PostgreSQL lacks.
CREATE FUNCTION latchkey_private.language_of(tenant uuid) RETURNS regdictionary LANGUAGE plpgsql STABLE
SET plan_cache_mode = force_generic_plan AS $$
BEGIN
    RETURN (
        SELECT dictionary.oid FROM accounts_setting, pg_ts_dict dictionary
        WHERE tenant_id = tenant AND key = 'search_language' AND workspace_id IS NULL AND user_id IS NULL
          AND dictname = ((value #>> '{}') || '_stem')::name AND dictnamespace = 'pg_catalog'::regnamespace
          AND dictname <> 'english_stem'
    );
END $$;

CREATE FUNCTION latchkey.search_language() RETURNS regdictionary
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN latchkey_private.language_of(
        coalesce(latchkey.tenant_id(), (SELECT tenant_id FROM entities_link WHERE id = latchkey.claim('link_id')))
    );
END $$;
