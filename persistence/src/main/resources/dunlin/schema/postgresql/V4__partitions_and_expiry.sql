-- docs/formats.md describes these tables.
ALTER TABLE vector_set ADD COLUMN expires_at BIGINT NOT NULL DEFAULT 0;
ALTER TABLE vector_set ADD COLUMN partitions INTEGER NOT NULL DEFAULT 1;
ALTER TABLE vector_set ADD COLUMN family BIGINT NOT NULL DEFAULT 0;
CREATE INDEX vector_set_by_expiry ON vector_set (expires_at) WHERE expires_at <> 0 AND NOT deleted;
CREATE INDEX vector_set_by_family ON vector_set (family) WHERE family <> 0 AND NOT deleted;
