-- What can be written in several ways is given one form, in the index and in a search alike.

-- `written` is the folded text that has the form. A part of something, such as a date's month, is indexed but never
-- asked for: "April 2030" finds "13 April 2030", and not the other way round.
CREATE TYPE latchkey.spelling AS (written text, form text, is_part boolean);

-- "non-disclosure", "O'Brien", "AT&T", "U.S." and telephone numbers, without their marks.
CREATE FUNCTION latchkey.compounds_in(plain text, language regdictionary) RETURNS latchkey.spelling[] LANGUAGE plpgsql IMMUTABLE
SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    joiner constant text := '[-''`&\u2010\u2013\u2018\u2019\u05be]\n?';
    letters constant text := '[^' || latchkey.separators() || ']+';
    compound constant text := letters || '(?:' || joiner || letters || ')+';
    initials constant text := '\m[a-z](?:\.[a-z])+\M';
    telephone constant text := '(?:[+(]|\m0)[0-9][0-9 ().-]{5,18}[0-9]';
    whole text;
    parts text[];
    run text[];
    joined text;
    form text;
    spellings latchkey.spelling[] := '{}';
BEGIN
    FOREACH whole IN ARRAY ARRAY(
        SELECT (regexp_matches(plain, compound, 'g'))[1] WHERE plain ~ joiner
        UNION ALL SELECT (regexp_matches(plain COLLATE "C", initials || '|' || telephone, 'g'))[1] COLLATE "default"
    ) LOOP
        parts := array_remove(regexp_split_to_array(whole, '[' || latchkey.separators() || ']+'), '');
        -- The whole, and then each two neighbours.
        FOR place IN 0 .. CASE WHEN cardinality(parts) > 2 THEN least(cardinality(parts) - 1, 20) ELSE 0 END LOOP
            run := CASE place WHEN 0 THEN parts ELSE parts[place : place + 1] END;
            joined := array_to_string(run, '');
            -- The range 10-20 is not 1020.
            CONTINUE WHEN length(joined) <= 6 AND joined !~ '[^0-9]';
            joined := left(joined, 60);
            FOREACH form IN ARRAY joined || latchkey.stems_of(joined, language) LOOP
                IF form <> '' THEN
                    spellings := spellings || (array_to_string(run, ' '), form, place > 0)::latchkey.spelling;
                END IF;
            END LOOP;
        END LOOP;
    END LOOP;
    RETURN spellings;
END $$;

-- 1,250,000, 1.250.000, 1 250 000, 1'250'000, 12,50,000 and 1.25m are all 1250000. 12,50 is 12.5, and 00417 is 417.
CREATE FUNCTION latchkey.numbers_in(plain text) RETURNS SETOF latchkey.spelling LANGUAGE plpgsql IMMUTABLE ROWS 5
SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    powers constant jsonb := '{"k": 3, "thousand": 3, "m": 6, "mn": 6, "mio": 6, "million": 6, "b": 9, "bn": 9, "billion": 9}';
    scale constant text := '(?:[kmb]| ?(?:thousand|mn|mio|million|bn|billion))\M';
    marked constant text := '[0-9]+(?:[.,''\u2019][0-9]+)+(?:' || scale || ')?|\m[0-9]+' || scale || '|\m0[0-9]{2,}\M';
    -- Sought apart, since a space may as well stand between two numbers.
    spaced constant text := '\m[0-9]{1,3}(?: [0-9]{3})+(?:[.,][0-9]{1,2})?\M';
    grouped constant text := '[1-9][0-9]{0,2}(?:(?:,[0-9]{2})*(?:,[0-9]{3})+|(?:\.[0-9]{3})+|(?:[ ''\u2019][0-9]{3})+)';
BEGIN
    RETURN QUERY
    SELECT whole[1] COLLATE "default", trim_scale(value)::text, value <> amount
    FROM (SELECT DISTINCT regexp_matches(plain COLLATE "C", shape, 'g') FROM unnest(ARRAY[marked, spaced]) shape) found (whole),
        regexp_match(whole[1], '^(' || grouped || '|[0-9]+)(?:[.,]([0-9]+))? ?([a-z]*)$') parts,
        LATERAL (
            SELECT (translate(parts[1], U&',. ''\2019', '') || '.' || coalesce(parts[2], '0'))::numeric
                * 10::numeric ^ coalesce((powers ->> parts[3])::integer, 0)
            WHERE length(whole[1]) <= 40 OFFSET 0
        ) amounts (amount),
        LATERAL (SELECT amount UNION ALL SELECT trunc(amount) WHERE trunc(amount) <> amount) "values" (value)
    WHERE value > 0;
END $$;

-- Folded, in English, German, Dutch, French, Spanish, Italian, Portuguese, the Scandinavian languages and Russian.
CREATE FUNCTION latchkey.month_names() RETURNS text[] LANGUAGE sql IMMUTABLE
RETURN ARRAY[
    'jan|january|januar|januari|janvier|janv|enero|gennaio|janeiro|январь|января',
    'feb|february|februar|februari|fevrier|fevr|febrero|febbraio|fevereiro|февраль|февраля',
    'mar|march|marz|maart|mars|marts|marzo|marco|март|марта',
    'apr|april|avril|avr|abril|aprile|апрель|апреля',
    'may|mai|mei|maj|mayo|maggio|maio|маи|мая',
    'jun|june|juni|juin|junio|giugno|junho|июнь|июня',
    'jul|july|juli|juillet|juil|julio|luglio|julho|июль|июля',
    'aug|august|augustus|augusti|aout|agosto|август|августа',
    'sep|sept|september|septembre|septiembre|settembre|setembro|сентябрь|сентября',
    'oct|october|oktober|okt|octobre|octubre|ottobre|outubro|октябрь|октября',
    'nov|november|novembre|noviembre|novembro|ноябрь|ноября',
    'dec|december|dezember|dez|desember|decembre|diciembre|dicembre|dezembro|декабрь|декабря'
];

-- These two have no arguments, so each is worked out once, as its caller is planned.
CREATE FUNCTION latchkey.month_pattern() RETURNS text LANGUAGE sql IMMUTABLE
RETURN '(?<![a-zа-я])(' || array_to_string(latchkey.month_names(), '|') || ')(?![a-zа-я])';

CREATE FUNCTION latchkey.month_numbers() RETURNS jsonb LANGUAGE sql IMMUTABLE
RETURN (
    SELECT jsonb_object_agg(name, number)
    FROM unnest(latchkey.month_names()) WITH ORDINALITY months (names, number), string_to_table(names, '|') name
);

CREATE FUNCTION latchkey.names_a_month(plain text) RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN latchkey.month_numbers() ?| string_to_array(regexp_replace(plain COLLATE "C", '[^a-zа-я ]+', ' ', 'g'), ' ');

-- As 2030-04-13, 2030-04 and --04-13. A date such as 04/05/2030 is read both ways.
CREATE FUNCTION latchkey.dates_in(plain text) RETURNS SETOF latchkey.spelling LANGUAGE plpgsql IMMUTABLE ROWS 5
SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    month_name constant text := latchkey.month_pattern();
    day constant text := '([0-9]{1,2})(?:st|nd|rd|th|er)?';
    year constant text := '([12][0-9]{3})(?![0-9])';
    gap constant text := '[\s.,/-]{0,3}(?:(?:of|de)\s)?';
    rest text COLLATE "C" := plain;
    has_month_name boolean := latchkey.names_a_month(plain);
    shape text;
    orders text[];
BEGIN
    -- The fullest shapes come first, and take their text away from the others.
    FOR shape, orders IN VALUES
        ('\m' || year || '(?:[-/.]|[年년] ?)([0-9]{1,2})(?:[-/.]|[月월] ?)([0-9]{1,2})(?![0-9])[日일]?', ARRAY['ymd']),
        ('\m([0-9]{1,2})(?:[-/]|\. ?)([0-9]{1,2})(?:[-/]|\. ?)([12][0-9]{3}|[0-9]{2})\M', ARRAY['dmy', 'mdy']),
        ('\m' || day || gap || month_name || gap || year, ARRAY['dmy']),
        (month_name || gap || day || '\M' || gap || year, ARRAY['mdy']),
        ('\m' || day || '[-/]' || month_name || '[-/]([0-9]{2})\M', ARRAY['dmy']),
        (month_name || gap || year, ARRAY['my']),
        ('\m' || year || '(?:[-/]|[年년] ?)(0[1-9]|1[0-2]|[1-9](?=[月월]))(?![0-9])[月월]?', ARRAY['ym']),
        ('\m([0-9]{1,2})/' || year, ARRAY['my']),
        ('\m' || day || gap || month_name, ARRAY['dm']),
        (month_name || gap || day || '\M', ARRAY['md'])
    LOOP
        CONTINUE WHEN NOT has_month_name AND strpos(shape, month_name) > 0;
        shape := '(' || shape || ')';
        CONTINUE WHEN rest !~ shape;
        RETURN QUERY
        SELECT parts[1] COLLATE "default", form COLLATE "default", y IS NOT NULL AND d IS NOT NULL AND length(form) < 10
        FROM regexp_matches(rest, shape, 'g') parts, unnest(orders) "order", LATERAL (
            SELECT parts[1 + nullif(strpos("order", 'y'), 0)], parts[1 + strpos("order", 'm')],
                lpad(parts[1 + nullif(strpos("order", 'd'), 0)], 2, '0')
        ) as_written (given_year, given_month, d), LATERAL (
            SELECT lpad(given_year, 4, CASE WHEN given_year < '70' THEN '20' ELSE '19' END),
                lpad(coalesce(latchkey.month_numbers() ->> given_month, given_month), 2, '0')
        ) in_figures (y, m), unnest(ARRAY[y || '-' || m || '-' || d, y || '-' || m, '--' || m || '-' || d]) form
        WHERE form IS NOT NULL AND m BETWEEN '01' AND '12' AND coalesce(d, '01') BETWEEN '01' AND '31';
        rest := regexp_replace(rest, shape, ' | ', 'g');
        EXIT WHEN rest !~ '[0-9]';
    END LOOP;
END $$;

CREATE FUNCTION latchkey.spellings_in(given text, language regdictionary) RETURNS latchkey.spelling[]
LANGUAGE plpgsql IMMUTABLE SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    folded text := latchkey.folded(given);
    plain text := latchkey.western_digits(folded);
    spellings latchkey.spelling[] := '{}';
BEGIN
    -- Each kind is sought only if the text has a mark that all its shapes need.
    IF plain COLLATE "C" ~ '[-''`&\u2010-\u2019\u05be]|\.[a-z]|(?:[+(]|\m0)[0-9]' THEN
        spellings := latchkey.compounds_in(plain, language);
    END IF;
    IF plain COLLATE "C" ~ '[0-9][.,'' \u2019][0-9]|[0-9] ?[kmbt]|\m0[0-9]' THEN
        spellings := spellings || ARRAY(SELECT latchkey.numbers_in(plain));
    END IF;
    IF plain ~ '[0-9][-/.年년] ?[0-9]' OR plain ~ '[0-9]' AND latchkey.names_a_month(plain) THEN
        spellings := spellings || ARRAY(SELECT latchkey.dates_in(plain));
    END IF;
    IF octet_length(given) = length(given) THEN
        RETURN spellings;
    END IF;
    -- Korean joins its nouns, so a word may start at any syllable.
    spellings := spellings || ARRAY(
        SELECT (ending, left(ending, 20), true)::latchkey.spelling
        FROM regexp_matches(plain, '[\uac00-\ud7a3]+', 'g') run, generate_series(1, least(length(run[1]) - 1, 20)) place,
            substr(run[1], place, 20) ending
    );
    -- A stemmer knows its language's endings by their accents.
    IF language IS NOT NULL THEN
        spellings := spellings || ARRAY(
            SELECT (latchkey.folded(word), stem, false)::latchkey.spelling FROM (
                SELECT DISTINCT regexp_split_to_table(latchkey.lower_case(normalize(given, NFKC)) COLLATE "default", '[' || latchkey.separators() || ']+')
            ) words (word), latchkey.words_in((ts_lexize(language, word))[1]) stem
            WHERE word <> latchkey.folded(word) AND word !~ ('[' || latchkey.unspaced_letters() || ']')
        );
    END IF;
    RETURN spellings;
END $$;

-- All that a text is found by, besides its words.
CREATE FUNCTION latchkey.forms_in(given text, language regdictionary) RETURNS TABLE (written text, form text)
LANGUAGE sql IMMUTABLE
BEGIN ATOMIC
    SELECT word, stem FROM (SELECT DISTINCT latchkey.words_in(given)) words (word), unnest(latchkey.stems_of(word, language)) stem
    WHERE stem <> ''
    UNION ALL
    SELECT written, form FROM unnest(latchkey.spellings_in(given, language));
END;
