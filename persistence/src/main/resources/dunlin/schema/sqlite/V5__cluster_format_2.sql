-- This changes no table. Its row in the history is what makes a build of cluster format 1 refuse the database.
SELECT 1;
