-- Changes that released nodes tolerate. Each runs once, in one transaction, and is then known by its name.
-- Add new ones at the end, to both scripts, and never change one that was released. docs/formats.md has the rules.

-- addition: cluster-format
CREATE TABLE IF NOT EXISTS cluster_format (
    version INTEGER NOT NULL
);

CREATE TABLE IF NOT EXISTS node_format (
    name TEXT PRIMARY KEY,
    node BIGINT NOT NULL,
    format INTEGER NOT NULL
);

-- A node of format 1 checks the tables only when it opens them, and may wait for its cluster long after that.
CREATE OR REPLACE FUNCTION dunlin_refuse_older_node() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF COALESCE((SELECT format FROM node_format WHERE node = NEW.id), 1) < (SELECT version FROM cluster_format) THEN
        RAISE EXCEPTION 'the cluster has a newer format than this build of Dunlin knows';
    END IF;
    RETURN NEW;
END
$$;

DROP TRIGGER IF EXISTS refuse_older_node ON cluster_node;
CREATE TRIGGER refuse_older_node BEFORE INSERT ON cluster_node
FOR EACH ROW EXECUTE FUNCTION dunlin_refuse_older_node();

-- addition: expected-nodes
CREATE TABLE expected_node (
    node BIGINT PRIMARY KEY,
    name TEXT NOT NULL,
    folder TEXT NOT NULL,
    lost_at BIGINT NOT NULL DEFAULT 0
);

-- addition: replica-identities
-- These have one row and no key. Without an identity they could not be updated while a publication includes them.
ALTER TABLE cluster_identity REPLICA IDENTITY FULL;
ALTER TABLE cluster_settings REPLICA IDENTITY FULL;
ALTER TABLE cluster_format REPLICA IDENTITY FULL;
