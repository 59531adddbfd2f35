-- What the index holds, the triggers that keep it current, and its rebuilding.

-- A word has no position, and any other form has one, of weight D. So a query for weight A finds words alone.
CREATE FUNCTION latchkey.as_forms(forms text[]) RETURNS tsvector LANGUAGE sql STABLE
RETURN coalesce('''' || nullif(array_to_string(array_remove(forms, ''), ''':1 '''), '') || ''':1', '')::tsvector;

-- Of a title or a passage, which are short.
CREATE FUNCTION latchkey.vector_of(given text, language regdictionary) RETURNS tsvector LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
    words text[] := latchkey.word_list(given);
    forms text[] := '{}';
    spelling latchkey.spelling;
    word text;
BEGIN
    FOREACH spelling IN ARRAY latchkey.spellings_in(given, language) LOOP
        forms := forms || spelling.form;
    END LOOP;
    FOREACH word IN ARRAY words LOOP
        forms := forms || array_remove(array_remove(latchkey.stems_of(word, language), NULL), word);
    END LOOP;
    RETURN array_to_tsvector(words) || ts_delete(latchkey.as_forms(forms), words);
END $$;

-- There are several vectors if one, which holds a megabyte, might not do: an item must never fail to save for being wordy.
CREATE FUNCTION latchkey.vectors_of(given text, language regdictionary) RETURNS SETOF tsvector
LANGUAGE plpgsql IMMUTABLE ROWS 1 SET plan_cache_mode = force_generic_plan AS $$
BEGIN
    IF length(given) <= 2000 THEN
        RETURN NEXT latchkey.vector_of(given, language);
        RETURN;
    END IF;
    RETURN QUERY
    SELECT array_to_tsvector(coalesce(array_agg(lexeme) FILTER (WHERE is_word), '{}'))
        || latchkey.as_forms(array_agg(lexeme) FILTER (WHERE NOT is_word))
    FROM (
        SELECT lexeme, bool_or(is_word), (row_number() OVER (ORDER BY bool_or(is_word) DESC) - 1) / 4000 FROM (
            SELECT latchkey.words_in(given), true UNION ALL SELECT form, false FROM latchkey.forms_in(given, language)
        ) found (lexeme, is_word) GROUP BY lexeme
    ) numbered (lexeme, is_word, part) GROUP BY part ORDER BY part;
    IF NOT FOUND THEN
        RETURN NEXT '';
    END IF;
END $$;

-- The title, the description, and the strings and numbers of the fields at any depth, without their keys.
-- A control character parts them, so that no number, date or phrase runs from one into the next.
CREATE FUNCTION latchkey.text_of(title text, description text, fields jsonb) RETURNS text LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
    parts text[] := ARRAY[title, description];
    scalars jsonb := jsonb_path_query_array(fields, 'strict $.** ? (@.type() == "string" || @.type() == "number")');
BEGIN
    FOR place IN 0 .. coalesce(jsonb_array_length(scalars), 0) - 1 LOOP
        parts := parts || (scalars ->> place);
    END LOOP;
    RETURN array_to_string(parts, E'\x01');
END $$;

-- Each row of the index says how it was made. One made otherwise is still searched, until `refresh_index` comes to it.
CREATE FUNCTION latchkey_private.recipe_for(language regdictionary) RETURNS text LANGUAGE sql STABLE
RETURN concat_ws(' ', 2, language);

-- The index has no grant: it holds every field, and a link may know only some.
CREATE FUNCTION latchkey_private.add_to_index(items entities_entity[]) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    tenant uuid;
    language regdictionary;
BEGIN
    FOR tenant IN SELECT DISTINCT tenant_id FROM unnest(items) LOOP
        language := latchkey_private.language_of(tenant);
        INSERT INTO entities_searchentry (id, created_at, tenant_id, entity_id, content_version, recipe, words, title_words)
        -- Drawing an id is slow, and an import's own ids lie close together in the index.
        SELECT CASE part WHEN 1 THEN item.id ELSE gen_random_uuid() END, now(), tenant, item.id, content_version,
            latchkey_private.recipe_for(language), words, latchkey.vector_of(title, language)
        FROM unnest(items) item, latchkey.vectors_of(latchkey.text_of(title, description, fields), language) WITH ORDINALITY vectors (words, part)
        WHERE tenant_id = tenant;
    END LOOP;
END $$;

CREATE FUNCTION latchkey_private.index_item(item entities_entity) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    DELETE FROM entities_searchentry WHERE entity_id = item.id;
    PERFORM latchkey_private.add_to_index(ARRAY[item]);
END $$;

CREATE FUNCTION latchkey_private.index_new_items() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    PERFORM latchkey_private.add_to_index(ARRAY(SELECT added::entities_entity FROM added));
    RETURN NULL;
END $$;
CREATE TRIGGER index_new_items AFTER INSERT ON entities_entity REFERENCING NEW TABLE AS added
    FOR EACH STATEMENT EXECUTE FUNCTION latchkey_private.index_new_items();

CREATE FUNCTION latchkey_private.keep_item_indexed() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    PERFORM latchkey_private.index_item(NEW);
    RETURN NULL;
END $$;
CREATE TRIGGER keep_item_indexed AFTER UPDATE OF title, description, fields, content_version ON entities_entity
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.keep_item_indexed();

-- Triggers are absent while migrations run.
SELECT count(latchkey_private.index_item(item)) FROM entities_entity item WHERE NOT EXISTS (
    SELECT FROM entities_searchentry WHERE entity_id = item.id AND content_version = item.content_version
);

CREATE FUNCTION latchkey_private.keep_passage_indexed() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    language regdictionary := latchkey_private.language_of(NEW.tenant_id);
BEGIN
    NEW.words := latchkey.vector_of(NEW.heading || E'\x01' || NEW.text, language);
    NEW.recipe := latchkey_private.recipe_for(language);
    RETURN NEW;
END $$;
CREATE TRIGGER keep_passage_indexed BEFORE INSERT OR UPDATE ON entities_documentpassage
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.keep_passage_indexed();

-- Indexes up to `most` items and `most` passages again, and says whether it found any to do. It waits for no lock:
-- what someone is changing is left to their trigger, or to the next call.
CREATE FUNCTION latchkey.refresh_index(most integer) RETURNS boolean
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp SET enable_seqscan = off AS $$
DECLARE
    tenant uuid;
    wanted text;
    has_worked boolean;
BEGIN
    IF NOT pg_try_advisory_xact_lock(hashtext('latchkey search index')) THEN
        RETURN false;
    END IF;
    FOR tenant, wanted IN SELECT id, latchkey_private.recipe_for(latchkey_private.language_of(id)) FROM accounts_tenant LOOP
        PERFORM latchkey_private.index_item(item) FROM (
            SELECT item FROM entities_entity item WHERE id = ANY (ARRAY(
                (SELECT entity_id FROM entities_searchentry WHERE tenant_id = tenant AND recipe < wanted ORDER BY recipe LIMIT most)
                UNION ALL
                (SELECT entity_id FROM entities_searchentry WHERE tenant_id = tenant AND recipe > wanted ORDER BY recipe LIMIT most)
                LIMIT most
            )) FOR SHARE SKIP LOCKED
        ) locked;
        has_worked := FOUND;
        UPDATE entities_documentpassage SET recipe = wanted WHERE id = ANY (ARRAY(
            SELECT id FROM entities_documentpassage WHERE id = ANY (ARRAY(
                (SELECT id FROM entities_documentpassage WHERE tenant_id = tenant AND recipe < wanted ORDER BY recipe LIMIT most)
                UNION ALL
                (SELECT id FROM entities_documentpassage WHERE tenant_id = tenant AND recipe > wanted ORDER BY recipe LIMIT most)
                LIMIT most
            )) FOR NO KEY UPDATE SKIP LOCKED
        ));
        IF has_worked OR FOUND THEN
            RETURN true;
        END IF;
    END LOOP;
    RETURN false;
END $$;
