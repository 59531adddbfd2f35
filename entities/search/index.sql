-- What the index holds, the triggers that keep it current, and its rebuilding.

-- A word has no position, and any other form has one, of weight D. So a query for weight A finds words alone.
-- There are several vectors if one, which holds a megabyte, might not do: an item must never fail to save for being wordy.
CREATE FUNCTION latchkey.vectors_of(given text, language regdictionary) RETURNS SETOF tsvector
LANGUAGE plpgsql IMMUTABLE ROWS 1 SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    words text[] := ARRAY(SELECT DISTINCT latchkey.words_in(given));
    lexemes text[] := ARRAY(
        SELECT '''' || word || '''' FROM unnest(words) word
        UNION ALL
        SELECT '''' || form || ''':1' FROM (
            SELECT unnest(latchkey.stems_of(word, language)) FROM unnest(words) word
            UNION ALL SELECT form FROM latchkey.spellings_in(given, language)
            EXCEPT SELECT unnest(words)
        ) forms (form) WHERE form <> ''
    );
BEGIN
    FOR place IN 1 .. greatest(cardinality(lexemes), 1) BY 4000 LOOP
        RETURN NEXT array_to_string(lexemes[place : place + 3999], ' ')::tsvector;
    END LOOP;
END $$;

-- Of a title or a passage, which are short.
CREATE FUNCTION latchkey.vector_of(given text, language regdictionary) RETURNS tsvector LANGUAGE plpgsql IMMUTABLE
SET plan_cache_mode = force_generic_plan AS $$
BEGIN
    RETURN (SELECT latchkey.vectors_of(given, language) LIMIT 1);
END $$;

-- The title, the description, and the strings and numbers of the fields at any depth, without their keys.
-- A control character parts them, so that no number, date or phrase runs from one into the next.
CREATE FUNCTION latchkey.text_of(title text, description text, fields jsonb) RETURNS text LANGUAGE plpgsql IMMUTABLE
SET plan_cache_mode = force_generic_plan AS $$
BEGIN
    RETURN concat_ws(E'\x01', title, description, (
        SELECT string_agg(value #>> '{}', E'\x01') FROM jsonb_path_query(fields, 'strict $.**') value
        WHERE jsonb_typeof(value) IN ('string', 'number')
    ));
END $$;

-- Each row of the index says how it was made. One made otherwise is still searched, until `refresh_index` comes to it.
CREATE FUNCTION latchkey_private.recipe_for(language regdictionary) RETURNS text LANGUAGE sql STABLE
RETURN concat_ws(' ', 2, language);

-- The index has no grant: it holds every field, and a link may know only some.
CREATE FUNCTION latchkey_private.index_item(item entities_entity) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    language regdictionary := latchkey_private.language_of(item.tenant_id);
    title_words tsvector := latchkey.vector_of(item.title, language);
BEGIN
    DELETE FROM entities_searchentry WHERE entity_id = item.id;
    INSERT INTO entities_searchentry (id, created_at, tenant_id, entity_id, content_version, recipe, words, title_words)
    SELECT gen_random_uuid(), now(), item.tenant_id, item.id, item.content_version, latchkey_private.recipe_for(language),
        words, title_words
    FROM latchkey.vectors_of(latchkey.text_of(item.title, item.description, item.fields), language) words;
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
