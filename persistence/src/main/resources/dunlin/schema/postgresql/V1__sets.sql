-- docs/formats.md describes these tables.
CREATE TABLE vector_set (
    id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    db INTEGER NOT NULL,
    name BYTEA NOT NULL,
    slot INTEGER NOT NULL,
    first_seq BIGINT NOT NULL,
    head BIGINT NOT NULL,
    generation INTEGER NOT NULL DEFAULT 0,
    deleted BOOLEAN NOT NULL DEFAULT FALSE
);
CREATE UNIQUE INDEX vector_set_by_name ON vector_set (db, name) WHERE NOT deleted;
CREATE INDEX vector_set_by_id ON vector_set (db, id) WHERE NOT deleted;
CREATE INDEX vector_set_deleted ON vector_set (id) WHERE deleted;

CREATE TABLE journal (
    set_id BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    event BYTEA NOT NULL,
    PRIMARY KEY (set_id, seq)
);

CREATE TABLE checkpoint (
    set_id BIGINT NOT NULL,
    generation INTEGER NOT NULL,
    manifest BYTEA NOT NULL,
    PRIMARY KEY (set_id, generation)
);

CREATE TABLE checkpoint_page (
    set_id BIGINT NOT NULL,
    generation INTEGER NOT NULL,
    page BIGINT NOT NULL,
    data BYTEA NOT NULL,
    PRIMARY KEY (set_id, generation, page)
);

CREATE TABLE set_context (
    set_id BIGINT NOT NULL,
    folder TEXT NOT NULL,
    context BIGINT NOT NULL,
    state TEXT NOT NULL CHECK (state IN ('IN_USE', 'MIGRATING', 'CLEANUP')),
    PRIMARY KEY (set_id, folder)
);

-- Vectors do not compress, so do not try. Two pages fit in a block.
ALTER TABLE journal ALTER COLUMN event SET STORAGE EXTERNAL;
ALTER TABLE checkpoint_page ALTER COLUMN data SET STORAGE PLAIN;
