-- From format 1 to format 2. No row is rewritten, so every record keeps its hash.
-- JSON: the entity, and a batch's reason, opening balances, estimates and roles. Null in a record of format 1.
ALTER TABLE record ADD COLUMN particulars TEXT;
ALTER TABLE entry ADD COLUMN restated INTEGER NOT NULL DEFAULT 0;
-- The account that a rule wrote, where a late entry took another.
ALTER TABLE line ADD COLUMN stands_for TEXT NOT NULL DEFAULT '';
-- JSON: the code of each dimension. Empty for a line that has none.
ALTER TABLE line ADD COLUMN dimensions TEXT NOT NULL DEFAULT '';
PRAGMA user_version = 2;
