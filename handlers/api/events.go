package api

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/task"
)

// keepAlive is shorter than the time after which proxies drop a silent connection.
const keepAlive = 15 * time.Second

// progressEvent is a job's whole state in brief, so a client that reconnects has missed nothing.
type progressEvent struct {
	Status        task.Status `json:"status" enum:"queued,running"`
	QueuePosition int         `json:"queue_position,omitempty" doc:"A queued job's place, from 1."`
	Runs          int         `json:"runs" doc:"The number of finished runs."`
	task.Progress
}

func (a *api) mountEvents() {
	a.handle(huma.Operation{
		Method:      http.MethodGet,
		Path:        jobPath + "/events",
		OperationID: "watch-job",
		Tags:        jobsTag,
		Summary:     "Follow a job by server-sent events",
		Description: "A `progress` event, whose data is described here, comes at once and after each change. " +
			"The last event is `done`, with the job, or `deleted`.",
		Responses: map[string]*huma.Response{
			"200": {Description: "A stream of events.", Content: content[progressEvent](a, "text/event-stream")},
		},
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
	events := make(chan event)
	go a.pump(ctx, job.ID, events)
	write := lines("retry: 1000")
	for {
		if write(w) != nil || http.NewResponseController(w).Flush() != nil {
			return nil // The client has gone.
		}
		select {
		case next, isOpen := <-events:
			if !isOpen {
				return nil
			}
			write = next
		case <-time.After(keepAlive):
			write = lines(": still here")
		}
	}
}

// pump sends an event for each change of a job. It closes events when the job ends or cannot be read, and in the second
// case the client reconnects.
func (a *api) pump(ctx context.Context, id string, events chan<- event) {
	defer close(events)
	for job, err := range a.jobs.Watch(ctx, id) {
		if err != nil && !fault.Is(err, fault.NotFound) {
			return
		}
		select {
		case events <- eventOf(job):
		case <-ctx.Done():
			return
		}
	}
}

// event writes one server-sent event. A client drops one that is cut off.
type event func(io.Writer) error

// lines returns the event that is the given text.
func lines(text string) event {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text+"\n\n")
		return err
	}
}

// eventOf takes nil for a job that was deleted.
func eventOf(job *task.Job) event {
	if job == nil {
		return lines("event: deleted\ndata: {}")
	}
	if job.Ended() {
		return func(w io.Writer) error {
			_, _ = io.WriteString(w, "event: done\ndata: ") // The next write fails too.
			if err := job.WriteJSON(w); err != nil {
				return err
			}
			return lines("")(w)
		}
	}
	state := progressEvent{
		Status:        job.Status,
		QueuePosition: job.QueuePosition,
		Runs:          len(job.Runs),
		Progress:      task.Progress{Stage: "queued"},
	}
	if job.Progress != nil {
		state.Progress = *job.Progress
	}
	data, _ := json.Marshal(state) // The progress was read from JSON.
	return lines("event: progress\ndata: " + string(data))
}
