-- +goose Up
-- A batch is the pieces of one write. It belongs to no job before that write commits, nor after the job is deleted.
CREATE TABLE batches (
    id         TEXT PRIMARY KEY,
    job_id     TEXT REFERENCES jobs (id) ON DELETE SET NULL,
    -- While its pieces are being sent, when it counts as abandoned; otherwise 0.
    expires_at BIGINT NOT NULL
);
CREATE INDEX batches_by_job ON batches (job_id);

CREATE TABLE pieces (
    batch TEXT NOT NULL REFERENCES batches (id) ON DELETE CASCADE,
    name  TEXT NOT NULL,
    start BIGINT NOT NULL,
    data  BYTEA NOT NULL,
    PRIMARY KEY (batch, name, start)
);
ALTER TABLE pieces ALTER COLUMN data SET STORAGE EXTERNAL;

-- A part that names a batch has no data of its own, but so many bytes in pieces.
ALTER TABLE job_parts ADD COLUMN batch TEXT;
ALTER TABLE job_parts ADD COLUMN size BIGINT;

-- A lane is worked in the order of priority, and then of queue_entry.
ALTER TABLE jobs ADD COLUMN priority BIGINT NOT NULL DEFAULT 2;
UPDATE jobs SET priority = 1 WHERE status = 'queued' AND attempt > 0;
DROP INDEX jobs_by_status;
CREATE INDEX jobs_by_status ON jobs (status, lane, priority, queue_entry);

-- pg_dump cannot dump a value of more than 512 MiB, and a slow link needs rows that arrive soon.
INSERT INTO batches SELECT DISTINCT job_id, job_id, 0 FROM job_parts WHERE name <> 'summary' AND length(data) > 262144;
INSERT INTO pieces SELECT job_id, name, start, substr(data, start + 1, 262144)
    FROM job_parts, generate_series(0, length(data) - 1, 262144) AS start WHERE name <> 'summary' AND length(data) > 262144;
UPDATE job_parts SET batch = job_id, size = length(data), data = '' WHERE name <> 'summary' AND length(data) > 262144;
