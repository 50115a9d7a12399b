-- +goose Up
CREATE TABLE jobs (
    seq              BIGINT  PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
    id               TEXT    NOT NULL UNIQUE,
    status           TEXT    NOT NULL,
    lane             TEXT    NOT NULL,
    memory           BIGINT  NOT NULL,
    queue_entry      BIGINT  NOT NULL,
    attempt          BIGINT  NOT NULL DEFAULT 0,
    losses           BIGINT  NOT NULL DEFAULT 0,
    revision         BIGINT  NOT NULL DEFAULT 0,
    heartbeats       BIGINT  NOT NULL DEFAULT 0,
    cancel_requested BOOLEAN NOT NULL DEFAULT FALSE,
    progress         TEXT    NOT NULL DEFAULT '',
    failure          TEXT    NOT NULL DEFAULT '',
    idempotency_key  TEXT    UNIQUE,
    fingerprint      TEXT    NOT NULL,
    -- Times are microseconds since 1970, and 0 until they come.
    created_at       BIGINT  NOT NULL,
    started_at       BIGINT  NOT NULL DEFAULT 0,
    finished_at      BIGINT  NOT NULL DEFAULT 0
);
CREATE INDEX jobs_by_status ON jobs (status, lane, seq);
CREATE INDEX jobs_by_end ON jobs (finished_at) WHERE finished_at > 0;

CREATE TABLE job_parts (
    job_id TEXT  NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    name   TEXT  NOT NULL,
    data   BYTEA NOT NULL,
    PRIMARY KEY (job_id, name)
);
-- Floating-point numbers hardly compress, so trying only costs time.
ALTER TABLE job_parts ALTER COLUMN data SET STORAGE EXTERNAL;

-- The health check writes here, because a database that reads may still refuse to write.
CREATE TABLE health (checks BIGINT NOT NULL);
INSERT INTO health VALUES (0);
