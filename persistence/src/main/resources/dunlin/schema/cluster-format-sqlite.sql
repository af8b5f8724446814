-- docs/formats.md describes these tables.
CREATE TABLE cluster_format (
    version INTEGER NOT NULL
);

CREATE TABLE node_format (
    name TEXT PRIMARY KEY,
    node INTEGER NOT NULL,
    format INTEGER NOT NULL
);

-- A node of format 1 checks the tables only when it opens them, and may wait for its cluster long after that.
CREATE TRIGGER refuse_older_node BEFORE INSERT ON cluster_node
WHEN COALESCE((SELECT format FROM node_format WHERE node = NEW.id), 1) < (SELECT version FROM cluster_format)
BEGIN
    SELECT RAISE(ABORT, 'the cluster has a newer format than this build of Dunlin knows');
END;
