package api

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/jobs"
)

// keepAlive is shorter than the time after which proxies drop a silent connection.
const keepAlive = 15 * time.Second

// progressEvent is a job's whole state in brief, so a client that reconnects has missed nothing.
type progressEvent struct {
	Status        jobs.Status `json:"status" enum:"queued,running"`
	QueuePosition int         `json:"queue_position,omitempty" doc:"A queued job's place, from 1."`
	Runs          int         `json:"runs" doc:"The number of finished runs."`
	jobs.Progress
}

func (a *api) mountEvents() {
	a.handle(huma.Operation{
		Method: http.MethodGet, Path: jobPath + "/events", OperationID: "watch-job", Tags: jobsTag,
		Summary: "Follow a job by server-sent events",
		Description: "A `progress` event, whose data is described here, comes at once and after each change. " +
			"The last event is `done`, with the job, or `deleted`.",
		Responses: map[string]*huma.Response{"200": {Description: "A stream of events.", Content: content[progressEvent](a, "text/event-stream")}},
	}, a.events)
}

func (a *api) events(w http.ResponseWriter, r *http.Request) error {
	job, err := a.job(r)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Accel-Buffering", "no")
	if r.Method == http.MethodHead {
		return nil
	}
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	events := make(chan string)
	go a.pump(ctx, job.ID, events)
	for text, open := "retry: 1000\n\n", true; open; {
		if _, err := fmt.Fprint(w, text); err != nil || http.NewResponseController(w).Flush() != nil {
			break
		}
		select {
		case text, open = <-events:
		case <-time.After(keepAlive):
			text = ": still here\n\n"
		}
	}
	return nil
}

// pump closes events when the job ends or cannot be read. In the second case the client reconnects.
func (a *api) pump(ctx context.Context, id string, events chan<- string) {
	defer close(events)
	for job, err := range a.jobs.Watch(ctx, id) {
		text, err := eventOf(job, err)
		if err != nil {
			return
		}
		select {
		case events <- text:
		case <-ctx.Done():
			return
		}
	}
}

func eventOf(job *jobs.Job, err error) (string, error) {
	switch {
	case fault.Is(err, fault.NotFound):
		return event("deleted", struct{}{})
	case err != nil:
		return "", err
	case job.Ended():
		return event("done", job)
	}
	state := progressEvent{Status: job.Status, QueuePosition: job.QueuePosition, Runs: len(job.Runs), Progress: jobs.Progress{Stage: "queued"}}
	if job.Progress != nil {
		state.Progress = *job.Progress
	}
	return event("progress", state)
}

func event[T any](name string, data T) (string, error) {
	line, err := json.Marshal(data)
	return fmt.Sprintf("event: %s\ndata: %s\n\n", name, line), err
}
