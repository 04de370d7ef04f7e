-- The user's montages. One that has the name of a built-in montage takes its place.
CREATE TABLE montage (
  name_key TEXT PRIMARY KEY, -- the name without letter case
  name TEXT NOT NULL,
  text TEXT NOT NULL -- as in a montage file
) STRICT;

-- A slot without a row holds the built-in montage that it came with.
CREATE TABLE montage_slot (
  number INTEGER PRIMARY KEY CHECK (number BETWEEN 1 AND 11),
  name TEXT NOT NULL
) STRICT;
