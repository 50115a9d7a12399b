package store

import (
	"context"
	"time"
)

// Status is where a job is in its life.
type Status string

// The statuses. The last three are final.
const (
	Queued    Status = "queued"
	Running   Status = "running"
	Succeeded Status = "succeeded"
	Failed    Status = "failed"
	Cancelled Status = "cancelled"
)

// These parts are read together with a job's state. They are never cut into pieces, so keep them small.
const (
	SummaryPart = "summary"
	// BriefPart, where a job has one, stands for its summary in a Listing that asks for it.
	BriefPart = "brief"
)

func isReadWithState(name string) bool { return name == SummaryPart || name == BriefPart }

// Record is a job's state.
type Record struct {
	ID string
	Version
	Status   Status
	Attempts int
	// Progress is what the running attempt last reported.
	Progress string
	// Failure says why a failed job failed.
	Failure string
	// Times are zero until they come.
	Created, Started, Finished time.Time
	Summary                    []byte
}

// Version changes whenever a Record does.
type Version struct {
	Revision int64
	// Position is a queued job's place in its lane, from 1, and otherwise 0.
	Position int
}

const (
	versionColumns = `revision, CASE WHEN status = 'queued' THEN (SELECT count(*) FROM jobs ahead
		WHERE ahead.status = 'queued' AND ahead.lane = jobs.lane
		AND (ahead.priority, ahead.queue_entry) <= (jobs.priority, jobs.queue_entry)) ELSE 0 END`
	selectRecords = `SELECT id, ` + versionColumns + `, status, attempt, progress, failure,
		created_at, started_at, finished_at, data FROM jobs`
	withSummary = ` JOIN job_parts ON job_id = id AND name = '` + SummaryPart + `' `
	withBrief   = ` JOIN job_parts ON job_id = id AND name = coalesce(
		(SELECT name FROM job_parts WHERE job_id = jobs.id AND name = '` + BriefPart + `'), '` + SummaryPart + `') `
)

func scanRecord(row scanner) (Record, error) {
	var r Record
	var created, started, finished int64
	err := row.Scan(&r.ID, &r.Revision, &r.Position, &r.Status, &r.Attempts, &r.Progress, &r.Failure,
		&created, &started, &finished, &r.Summary)
	r.Created = storedTime(created)
	r.Started = storedTime(started)
	r.Finished = storedTime(finished)
	return r, err
}

// storedTime reads a column of microseconds since 1970, in which 0 stands for a time that has not come.
func storedTime(micros int64) time.Time {
	if micros == 0 {
		return time.Time{}
	}
	return time.UnixMicro(micros).UTC()
}

// Get returns one job.
func (s *Store) Get(ctx context.Context, id string) (Record, error) {
	return single(ctx, s, scanRecord, selectRecords+withSummary+`WHERE id = $1`, id)
}

// Version is a cheap way to see whether a job has changed.
func (s *Store) Version(ctx context.Context, id string) (Version, error) {
	scan := func(row scanner) (v Version, err error) {
		err = row.Scan(&v.Revision, &v.Position)
		return v, err
	}
	return single(ctx, s, scan, `SELECT `+versionColumns+` FROM jobs WHERE id = $1`, id)
}

// EndedWithoutBrief returns the ids of the ended jobs that have no BriefPart, and a summary of more than so many bytes.
func (s *Store) EndedWithoutBrief(ctx context.Context, bytes int) ([]string, error) {
	return collect(ctx, s, scanID, `SELECT id FROM jobs`+withBrief+`
		WHERE finished_at > 0 AND name = '`+SummaryPart+`' AND length(data) > $1`, bytes)
}

// Keyed returns the id and fingerprint of the job that holds an idempotency key. The id is empty if none does.
func (s *Store) Keyed(ctx context.Context, key string) (id, fingerprint string, err error) {
	scan := func(row scanner) error { return row.Scan(&id, &fingerprint) }
	err = s.each(ctx, scan, `SELECT id, fingerprint FROM jobs WHERE idempotency_key = $1`, key)
	return id, fingerprint, err
}

// Depth counts the jobs that have not ended.
type Depth struct {
	QueuedQuick, QueuedLong, Running int
}

// Depth counts over every process.
func (s *Store) Depth(ctx context.Context) (Depth, error) {
	scan := func(row scanner) (d Depth, err error) {
		err = row.Scan(&d.QueuedQuick, &d.QueuedLong, &d.Running)
		return d, err
	}
	return single(ctx, s, scan, `SELECT
		count(*) FILTER (WHERE status = 'queued' AND lane = 'quick'),
		count(*) FILTER (WHERE status = 'queued' AND lane = 'long'),
		count(*) FILTER (WHERE status = 'running')
		FROM jobs WHERE status IN ('queued', 'running')`)
}

// EndedBefore returns the ids of up to limit jobs that ended before a moment.
func (s *Store) EndedBefore(ctx context.Context, moment time.Time, limit int) ([]string, error) {
	const query = `SELECT id FROM jobs WHERE finished_at > 0 AND finished_at < $1 LIMIT $2`
	return collect(ctx, s, scanID, query, moment.UnixMicro(), limit)
}

func scanID(row scanner) (id string, err error) {
	err = row.Scan(&id)
	return id, err
}
