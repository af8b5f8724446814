-- docs/formats.md describes these tables.
CREATE TABLE cluster_identity (
    id TEXT NOT NULL
);
INSERT INTO cluster_identity (id) VALUES (md5(random()::text || clock_timestamp()::text));

CREATE TABLE cluster_node (
    id BIGINT PRIMARY KEY,
    member BIGINT NOT NULL,
    name TEXT NOT NULL UNIQUE,
    address TEXT NOT NULL,
    seeds TEXT NOT NULL,
    folder TEXT NOT NULL,
    folder_lock TEXT NOT NULL,
    version TEXT NOT NULL,
    beat BIGINT NOT NULL DEFAULT 0,
    deposed BOOLEAN NOT NULL DEFAULT FALSE,
    settled BIGINT NOT NULL DEFAULT 0,
    slots INTEGER NOT NULL DEFAULT 0,
    loaded_sets INTEGER NOT NULL DEFAULT 0,
    memory_bytes BIGINT NOT NULL DEFAULT 0,
    memory_budget BIGINT NOT NULL DEFAULT 0
);

CREATE TABLE slot_owner (
    slot INTEGER PRIMARY KEY,
    node BIGINT NOT NULL
);

CREATE TABLE set_replica (
    set_id BIGINT NOT NULL,
    node BIGINT NOT NULL,
    PRIMARY KEY (set_id, node)
);
CREATE INDEX set_replica_by_node ON set_replica (node);

CREATE TABLE batch_receipt (
    sender BIGINT NOT NULL,
    batch BIGINT NOT NULL,
    results BYTEA NOT NULL,
    PRIMARY KEY (sender, batch)
);

CREATE TABLE db_flush (
    db INTEGER PRIMARY KEY,
    up_to BIGINT NOT NULL
);

CREATE INDEX vector_set_by_slot ON vector_set (slot) WHERE NOT deleted;
CREATE INDEX set_context_to_clean ON set_context (folder) WHERE state = 'CLEANUP';
