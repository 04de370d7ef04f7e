-- Times are ISO 8601 with their offset. Ids are never used twice, since the audit trail names them.

CREATE TABLE patient (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  family_name TEXT NOT NULL,
  given_name TEXT NOT NULL,
  code TEXT NOT NULL,
  sex TEXT NOT NULL CHECK (sex IN ('F', 'M', '')),
  birth_date TEXT NOT NULL, -- YYYY-MM-DD, or empty
  search_key TEXT NOT NULL, -- names, code and birth date, without letter case or accents
  deleted TEXT
) STRICT;

-- A search reads this index alone, already in the order of the list.
CREATE INDEX patient_by_key ON patient (deleted, search_key);

CREATE TABLE session (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  patient_id INTEGER REFERENCES patient,
  study TEXT NOT NULL,
  status TEXT NOT NULL,
  start TEXT,
  duration_s REAL NOT NULL,
  simulated INTEGER NOT NULL,
  outside INTEGER NOT NULL,
  amplifier TEXT NOT NULL,
  technologist TEXT NOT NULL,
  referrer TEXT NOT NULL,
  reason TEXT NOT NULL,
  medication TEXT NOT NULL,
  opened TEXT NOT NULL, -- in UTC, so that it sorts
  deleted TEXT
) STRICT;

CREATE INDEX session_by_patient ON session (patient_id);
CREATE INDEX session_by_opened ON session (opened);
CREATE INDEX session_interrupted ON session (id) WHERE status = 'recording';

CREATE TABLE session_file (
  id INTEGER PRIMARY KEY,
  session_id INTEGER NOT NULL REFERENCES session ON DELETE CASCADE,
  path TEXT NOT NULL, -- relative if it lies in the data folder
  onset_s REAL NOT NULL,
  -- Of an outside file: what it is known by, and what a text table does not say itself.
  fingerprint TEXT,
  rate_hz REAL,
  unit TEXT
) STRICT;

CREATE INDEX session_file_by_session ON session_file (session_id);
CREATE INDEX session_file_by_path ON session_file (path);
CREATE INDEX session_file_by_fingerprint ON session_file (fingerprint);

CREATE TABLE view_change (
  id INTEGER PRIMARY KEY,
  session_id INTEGER NOT NULL REFERENCES session ON DELETE CASCADE,
  sample INTEGER NOT NULL,
  onset_s REAL NOT NULL,
  json TEXT NOT NULL
) STRICT;

CREATE INDEX view_change_by_session ON view_change (session_id);

CREATE TABLE result (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  session_id INTEGER NOT NULL REFERENCES session ON DELETE CASCADE,
  made TEXT NOT NULL,
  kind TEXT NOT NULL,
  json TEXT NOT NULL
) STRICT;

CREATE INDEX result_by_session ON result (session_id, kind);

-- A row takes the place of the recording's annotation that equals its original, if there is one.
CREATE TABLE annotation (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  session_id INTEGER NOT NULL REFERENCES session ON DELETE CASCADE,
  onset_s REAL NOT NULL,
  duration_s REAL NOT NULL,
  text TEXT NOT NULL,
  channels TEXT, -- one label a line; NULL for all
  deleted INTEGER NOT NULL,
  original_onset_s REAL,
  original_duration_s REAL,
  original_text TEXT
) STRICT;

CREATE INDEX annotation_by_session ON annotation (session_id);

CREATE TABLE value (
  key TEXT PRIMARY KEY,
  value TEXT NOT NULL
) STRICT;

-- No foreign keys: an entry outlives what it is about.
CREATE TABLE audit (
  id INTEGER PRIMARY KEY,
  made TEXT NOT NULL,
  user TEXT NOT NULL,
  patient_id INTEGER,
  session_id INTEGER,
  action TEXT NOT NULL,
  detail TEXT NOT NULL
) STRICT;

CREATE INDEX audit_by_patient ON audit (patient_id);
CREATE INDEX audit_by_session ON audit (session_id);

CREATE TRIGGER audit_is_never_changed BEFORE UPDATE ON audit
BEGIN
  SELECT raise(ABORT, 'the audit trail cannot be changed');
END;

CREATE TRIGGER audit_is_never_deleted BEFORE DELETE ON audit
BEGIN
  SELECT raise(ABORT, 'the audit trail cannot be changed');
END;
