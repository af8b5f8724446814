-- docs/formats.md describes these tables.
CREATE TABLE vector_set (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    db INTEGER NOT NULL,
    name BLOB NOT NULL,
    slot INTEGER NOT NULL,
    first_seq INTEGER NOT NULL,
    head INTEGER NOT NULL,
    generation INTEGER NOT NULL DEFAULT 0,
    deleted BOOLEAN NOT NULL DEFAULT FALSE
);
CREATE UNIQUE INDEX vector_set_by_name ON vector_set (db, name) WHERE NOT deleted;
CREATE INDEX vector_set_by_id ON vector_set (db, id) WHERE NOT deleted;
CREATE INDEX vector_set_deleted ON vector_set (id) WHERE deleted;

CREATE TABLE journal (
    set_id INTEGER NOT NULL,
    seq INTEGER NOT NULL,
    event BLOB NOT NULL,
    PRIMARY KEY (set_id, seq)
);

CREATE TABLE checkpoint (
    set_id INTEGER NOT NULL,
    generation INTEGER NOT NULL,
    manifest BLOB NOT NULL,
    PRIMARY KEY (set_id, generation)
);

CREATE TABLE checkpoint_page (
    set_id INTEGER NOT NULL,
    generation INTEGER NOT NULL,
    page INTEGER NOT NULL,
    data BLOB NOT NULL,
    PRIMARY KEY (set_id, generation, page)
);

CREATE TABLE set_context (
    set_id INTEGER NOT NULL,
    folder TEXT NOT NULL,
    context INTEGER NOT NULL,
    state TEXT NOT NULL CHECK (state IN ('IN_USE', 'MIGRATING', 'CLEANUP')),
    PRIMARY KEY (set_id, folder)
) WITHOUT ROWID;
