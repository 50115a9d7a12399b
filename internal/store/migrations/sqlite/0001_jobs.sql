-- +goose Up
CREATE TABLE jobs (
    seq              INTEGER PRIMARY KEY AUTOINCREMENT,
    id               TEXT    NOT NULL UNIQUE,
    status           TEXT    NOT NULL,
    lane             TEXT    NOT NULL,
    memory           INTEGER NOT NULL,
    queue_entry      INTEGER NOT NULL,
    attempt          INTEGER NOT NULL DEFAULT 0,
    losses           INTEGER NOT NULL DEFAULT 0,
    revision         INTEGER NOT NULL DEFAULT 0,
    heartbeats       INTEGER NOT NULL DEFAULT 0,
    cancel_requested BOOLEAN NOT NULL DEFAULT FALSE,
    progress         TEXT    NOT NULL DEFAULT '',
    failure          TEXT    NOT NULL DEFAULT '',
    idempotency_key  TEXT    UNIQUE,
    fingerprint      TEXT    NOT NULL,
    -- Times are microseconds since 1970, and 0 until they come.
    created_at       INTEGER NOT NULL,
    started_at       INTEGER NOT NULL DEFAULT 0,
    finished_at      INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX jobs_by_status ON jobs (status, lane, seq);
CREATE INDEX jobs_by_end ON jobs (finished_at) WHERE finished_at > 0;

CREATE TABLE job_parts (
    job_id TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    name   TEXT NOT NULL,
    data   BLOB NOT NULL,
    PRIMARY KEY (job_id, name)
);

-- The health check writes here, because a database that reads may still refuse to write.
CREATE TABLE health (checks BIGINT NOT NULL);
INSERT INTO health VALUES (0);
