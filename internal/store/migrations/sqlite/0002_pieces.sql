-- +goose Up
-- A batch is the pieces of one write. It belongs to no job before that write commits, nor after the job is deleted.
CREATE TABLE batches (
    id         TEXT PRIMARY KEY,
    job_id     TEXT REFERENCES jobs (id) ON DELETE SET NULL,
    -- While its pieces are being sent, when it counts as abandoned; otherwise 0.
    expires_at INTEGER NOT NULL
);
CREATE INDEX batches_by_job ON batches (job_id);

CREATE TABLE pieces (
    batch TEXT NOT NULL REFERENCES batches (id) ON DELETE CASCADE,
    name  TEXT NOT NULL,
    start INTEGER NOT NULL,
    data  BLOB NOT NULL,
    PRIMARY KEY (batch, name, start)
);

-- A part that names a batch has no data of its own, but so many bytes in pieces.
ALTER TABLE job_parts ADD COLUMN batch TEXT;
ALTER TABLE job_parts ADD COLUMN size INTEGER;

-- A lane is worked in the order of priority, and then of queue_entry.
ALTER TABLE jobs ADD COLUMN priority INTEGER NOT NULL DEFAULT 2;
UPDATE jobs SET priority = 1 WHERE status = 'queued' AND attempt > 0;
DROP INDEX jobs_by_status;
CREATE INDEX jobs_by_status ON jobs (status, lane, priority, queue_entry);
