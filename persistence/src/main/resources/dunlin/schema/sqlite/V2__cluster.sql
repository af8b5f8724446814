-- docs/formats.md describes these tables.
CREATE TABLE cluster_identity (
    id TEXT NOT NULL
);
INSERT INTO cluster_identity (id) VALUES (lower(hex(randomblob(16))));

CREATE TABLE cluster_node (
    id INTEGER PRIMARY KEY,
    member INTEGER NOT NULL,
    name TEXT NOT NULL UNIQUE,
    address TEXT NOT NULL,
    seeds TEXT NOT NULL,
    folder TEXT NOT NULL,
    folder_lock TEXT NOT NULL,
    version TEXT NOT NULL,
    beat INTEGER NOT NULL DEFAULT 0,
    deposed BOOLEAN NOT NULL DEFAULT FALSE,
    settled INTEGER NOT NULL DEFAULT 0,
    slots INTEGER NOT NULL DEFAULT 0,
    loaded_sets INTEGER NOT NULL DEFAULT 0,
    memory_bytes INTEGER NOT NULL DEFAULT 0,
    memory_budget INTEGER NOT NULL DEFAULT 0
);

CREATE TABLE slot_owner (
    slot INTEGER PRIMARY KEY,
    node INTEGER NOT NULL
);

CREATE TABLE set_replica (
    set_id INTEGER NOT NULL,
    node INTEGER NOT NULL,
    PRIMARY KEY (set_id, node)
);
CREATE INDEX set_replica_by_node ON set_replica (node);

CREATE TABLE batch_receipt (
    sender INTEGER NOT NULL,
    batch INTEGER NOT NULL,
    results BLOB NOT NULL,
    PRIMARY KEY (sender, batch)
);

CREATE TABLE db_flush (
    db INTEGER PRIMARY KEY,
    up_to INTEGER NOT NULL
);

CREATE INDEX vector_set_by_slot ON vector_set (slot) WHERE NOT deleted;
CREATE INDEX set_context_to_clean ON set_context (folder) WHERE state = 'CLEANUP';
