-- This changes no table. Its row in the history is what makes a build of cluster format 1 refuse the database.
-- The write takes SQLite's lock while other nodes commit, so a migration that runs at a raise should start with one.
UPDATE cluster_identity SET id = id;
