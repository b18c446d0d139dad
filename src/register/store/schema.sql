-- Format 1, which format-2.sql adds to. Amounts are integer cents, debits positive; dates are ISO text.
CREATE TABLE record (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    through TEXT NOT NULL,
    recorded_by TEXT NOT NULL,
    recorded_on TEXT NOT NULL,
    -- These four are null for a lock.
    batch INTEGER UNIQUE,
    digest TEXT,
    cover TEXT,
    sheets TEXT,
    hash TEXT NOT NULL
) STRICT;

CREATE TABLE input (
    batch INTEGER NOT NULL,
    position INTEGER NOT NULL,
    file TEXT NOT NULL,
    sha256 TEXT NOT NULL,
    PRIMARY KEY (batch, position)
) STRICT, WITHOUT ROWID;

CREATE TABLE account (
    batch INTEGER NOT NULL,
    number TEXT NOT NULL,
    title TEXT NOT NULL,
    type TEXT NOT NULL,
    normal_balance TEXT NOT NULL,
    PRIMARY KEY (batch, number)
) STRICT, WITHOUT ROWID;

CREATE TABLE entry (
    number INTEGER PRIMARY KEY,
    batch INTEGER NOT NULL,
    id TEXT NOT NULL UNIQUE,
    kind TEXT NOT NULL,
    original TEXT NOT NULL,
    belongs TEXT NOT NULL,
    posted TEXT NOT NULL,
    fund TEXT NOT NULL,
    rule TEXT NOT NULL,
    description TEXT NOT NULL,
    authority TEXT NOT NULL
) STRICT;

CREATE TABLE line (
    number INTEGER PRIMARY KEY,
    entry INTEGER NOT NULL,
    account TEXT NOT NULL,
    cost_center TEXT NOT NULL,
    federal TEXT NOT NULL,
    partner TEXT NOT NULL,
    cents INTEGER NOT NULL
) STRICT;
