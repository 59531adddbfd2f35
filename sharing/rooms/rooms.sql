-- What came into the room or changed since this visitor's last sitting, less what they have opened since. A sitting ends
-- with half an hour of quiet. During their first, it counts from its start.
CREATE FUNCTION latchkey.new_for_visitor(address text, browser text, moment timestamptz, most integer) RETURNS SETOF uuid
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    WITH own AS MATERIALIZED (
        SELECT created_at, inner_id, lead(created_at, 1, moment) OVER (ORDER BY created_at) - created_at AS quiet FROM sharing_linkvisit
        WHERE link_id = latchkey.claim('link_id') AND CASE WHEN address = '' THEN visitor = nullif(browser, '') ELSE email = address END
    )
    SELECT item_id FROM (SELECT item_id, item_type_id, greatest(shown_since, item_updated_at) AS changed FROM latchkey.linked_contents) shown
    WHERE changed > (SELECT coalesce(max(created_at) FILTER (WHERE quiet > interval '30 minutes'), min(created_at)) FROM own)
      AND NOT EXISTS (SELECT FROM own WHERE inner_id = item_id AND created_at > changed)
      AND latchkey_private.kind_of(item_type_id) <> ALL (ARRAY{{ room_types }})
    ORDER BY changed DESC LIMIT most;
END;

-- Uploads take turns here until they commit, so that several at once cannot pass the limit.
CREATE FUNCTION latchkey.uploads_left(is_taking_one boolean) RETURNS bigint
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    link uuid := latchkey.link_id();
BEGIN
    IF is_taking_one THEN
        PERFORM pg_advisory_xact_lock(hashtextextended('uploads ' || link, 0));
    END IF;
    RETURN coalesce((
        SELECT most_uploads - (SELECT count(*) FROM sharing_linkvisit WHERE link_id = link AND kind = 'upload')
        FROM entities_link WHERE id = link AND allow_upload
    ), 0);
END $$;
