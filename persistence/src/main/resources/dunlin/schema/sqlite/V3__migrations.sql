-- docs/formats.md describes these tables.
CREATE TABLE migration (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    slot INTEGER NOT NULL,
    cause TEXT NOT NULL,
    source BIGINT NOT NULL,
    source_name TEXT NOT NULL,
    source_folder TEXT NOT NULL,
    target BIGINT NOT NULL,
    target_name TEXT NOT NULL,
    target_folder TEXT NOT NULL,
    head BIGINT NOT NULL DEFAULT 0,
    state TEXT NOT NULL DEFAULT 'QUEUED',
    reason TEXT NOT NULL DEFAULT '',
    active BOOLEAN NOT NULL DEFAULT TRUE,
    cancelled BOOLEAN NOT NULL DEFAULT FALSE,
    sets INTEGER NOT NULL,
    copied_bytes BIGINT NOT NULL DEFAULT 0,
    total_bytes BIGINT NOT NULL,
    lag BIGINT NOT NULL DEFAULT 0,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL
);
CREATE UNIQUE INDEX migration_under_way ON migration (slot) WHERE active;

CREATE TABLE migration_event (
    migration BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    state TEXT NOT NULL,
    reason TEXT NOT NULL,
    PRIMARY KEY (migration, seq)
);

CREATE TABLE slot_pin (
    slot INTEGER PRIMARY KEY,
    node TEXT NOT NULL
);

CREATE TABLE drained_folder (
    folder TEXT PRIMARY KEY
);

CREATE TABLE cluster_settings (
    rebalance BOOLEAN NOT NULL,
    max_transfers INTEGER NOT NULL,
    transfer_rate BIGINT NOT NULL
);
INSERT INTO cluster_settings (rebalance, max_transfers, transfer_rate) VALUES (TRUE, 2, 268435456);

ALTER TABLE cluster_node ADD COLUMN stopping BOOLEAN NOT NULL DEFAULT FALSE;
