-- +goose Up
-- What a job is found by. It lies apart from the job's row, which every heartbeat rewrites. Letter case is folded by
-- the program, which adds the rows of older jobs when it starts.
CREATE TABLE job_search (
    seq   BIGINT PRIMARY KEY REFERENCES jobs (seq) ON DELETE CASCADE,
    kind  TEXT NOT NULL,
    names BYTEA NOT NULL
);

-- The sessions that were ended before their cookies expire.
CREATE TABLE ended_sessions (
    digest     TEXT PRIMARY KEY,
    expires_at BIGINT NOT NULL
);
