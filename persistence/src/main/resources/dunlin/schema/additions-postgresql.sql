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

-- addition: aliases-and-history
ALTER TABLE vector_set ADD COLUMN alias_of BYTEA;
ALTER TABLE vector_set ADD COLUMN history_seconds BIGINT NOT NULL DEFAULT 0;
CREATE INDEX vector_set_aliases ON vector_set (db, name) WHERE alias_of IS NOT NULL AND NOT deleted;

CREATE TABLE set_history (
    set_id BIGINT NOT NULL,
    began BIGINT NOT NULL,
    ended BIGINT NOT NULL DEFAULT 0,
    oldest BIGINT NOT NULL,
    seconds BIGINT NOT NULL,
    db INTEGER NOT NULL,
    name BYTEA NOT NULL,
    lineage BIGINT NOT NULL,
    PRIMARY KEY (set_id, began)
);
CREATE INDEX set_history_by_name ON set_history (db, name);
CREATE INDEX set_history_by_lineage ON set_history (lineage);

-- addition: jobs
CREATE TABLE job (
    id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    kind TEXT NOT NULL,
    db INTEGER NOT NULL,
    name BYTEA NOT NULL,
    source_id BIGINT NOT NULL,
    target_db INTEGER NOT NULL,
    target_name BYTEA NOT NULL,
    stage INTEGER NOT NULL,
    replaces BOOLEAN NOT NULL,
    as_of BIGINT NOT NULL,
    settings BYTEA NOT NULL,
    head BIGINT NOT NULL DEFAULT 0,
    state TEXT NOT NULL DEFAULT 'QUEUED',
    reason TEXT NOT NULL DEFAULT '',
    active BOOLEAN NOT NULL DEFAULT TRUE,
    cancelled BOOLEAN NOT NULL DEFAULT FALSE,
    switched BOOLEAN NOT NULL DEFAULT FALSE,
    copied BIGINT NOT NULL DEFAULT 0,
    total BIGINT NOT NULL,
    lag BIGINT NOT NULL DEFAULT 0,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL
);
CREATE INDEX job_active ON job (id) WHERE active;
CREATE UNIQUE INDEX job_rebuilding ON job (source_id) WHERE active AND kind = 'REBUILD';

CREATE TABLE job_event (
    job BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    state TEXT NOT NULL,
    reason TEXT NOT NULL,
    PRIMARY KEY (job, seq)
);

CREATE TABLE job_shard (
    job BIGINT NOT NULL,
    set_id BIGINT NOT NULL,
    held_after BIGINT NOT NULL,
    scanned_to BYTEA,
    generation INTEGER NOT NULL DEFAULT 0,
    up_to BIGINT NOT NULL,
    branch_id BIGINT NOT NULL DEFAULT 0,
    PRIMARY KEY (job, set_id)
);

-- addition: access-keys
CREATE TABLE access_key (
    id TEXT PRIMARY KEY,
    hash TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    access TEXT NOT NULL,
    sets TEXT,
    element_condition TEXT,
    expires_at BIGINT NOT NULL,
    created_at BIGINT NOT NULL
);

CREATE TABLE access_key_version (
    id INTEGER PRIMARY KEY,
    version BIGINT NOT NULL
);
INSERT INTO access_key_version (id, version) VALUES (1, 0);

-- addition: checkpoint-loads
CREATE TABLE checkpoint_load (
    set_id BIGINT NOT NULL,
    node BIGINT NOT NULL,
    expires_at BIGINT NOT NULL,
    PRIMARY KEY (set_id, node)
);

-- addition: object-store
CREATE TABLE object_store (
    id INTEGER PRIMARY KEY,
    location TEXT NOT NULL,
    active BOOLEAN NOT NULL,
    counter BIGINT NOT NULL,
    additions BIGINT NOT NULL
);
INSERT INTO object_store (id, location, active, counter, additions) VALUES (1, '', FALSE, 0, 0);

CREATE TABLE object_store_user (
    folder TEXT PRIMARY KEY,
    node BIGINT NOT NULL
);

CREATE TABLE stored_object (
    name TEXT PRIMARY KEY,
    users INTEGER NOT NULL,
    writer BIGINT NOT NULL,
    changed_at BIGINT NOT NULL
);
CREATE INDEX stored_object_without_users ON stored_object (changed_at) WHERE users <= 0;

CREATE TABLE page_pack (
    set_id BIGINT NOT NULL,
    object TEXT NOT NULL,
    first_page BIGINT NOT NULL,
    last_page BIGINT NOT NULL,
    directory BYTEA NOT NULL,
    PRIMARY KEY (set_id, object)
);
CREATE INDEX page_pack_in_order ON page_pack (set_id, first_page, object);
