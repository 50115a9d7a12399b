package jobs

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
)

const (
	// reportsPerHeartbeat sets how often news is written. A job that ends sooner writes none.
	reportsPerHeartbeat = 5
	// quickHeartbeats is how long a job may hold a quick worker while others wait for it.
	quickHeartbeats = 10
	// picturesPerAttempt keeps a later attempt's picture versions apart from an earlier one's.
	picturesPerAttempt = 1_000_000
)

// attempt is this process's turn at a job. The solver leaves its news here and goes on, and another goroutine
// writes it to the database.
type attempt struct {
	service *Service
	claimed store.Attempt
	start   time.Time
	log     *slog.Logger

	mutex sync.Mutex
	task  *task.Task
	// news is what has yet to be written. It is nil when everything has been.
	news *task.Update
	// pictures counts the live barycenters so far.
	pictures int
	// savedRuns are the finished runs that the database has.
	savedRuns []solver.Run
}

// observe takes news from the solver. It replaces older news, but keeps a picture or runs that are not yet written.
func (a *attempt) observe(latest task.Update) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if latest.Live != nil {
		a.pictures++
	}
	if a.pictures > 0 {
		latest.Progress.PictureVersion = (a.claimed.Number-1)*picturesPerAttempt + a.pictures
	}
	if a.news != nil {
		latest.Live = cmp.Or(latest.Live, a.news.Live)
		latest.Finished = cmp.Or(latest.Finished, a.news.Finished)
	}
	a.news = &latest
}

// reportUntil writes news and heartbeats, and stops the solve when the database says so. It returns
// false if ctx ends before the solve.
func (a *attempt) reportUntil(ctx context.Context, solved <-chan struct{}, stop context.CancelCauseFunc) bool {
	heartbeat := a.service.config.Heartbeat
	nudged, unsubscribe := a.service.nudges.subscribe(a.claimed.JobID)
	defer unsubscribe()
	ticker := time.NewTicker(heartbeat / reportsPerHeartbeat)
	defer ticker.Stop()
	lastReport := time.Now()
	wasFailing := false
	for {
		select {
		case <-solved:
			return true
		case <-ctx.Done():
			return false
		case <-nudged:
		case <-ticker.C:
			if !a.hasNews() && time.Since(lastReport) < heartbeat {
				continue
			}
		}
		lastReport = time.Now()
		cancelRequested, err := a.report(ctx)
		switch {
		case errors.Is(err, store.ErrSuperseded):
			stop(err)
		case err != nil && !wasFailing:
			a.log.WarnContext(ctx, "job's progress cannot be saved", "error", err, "cause", fault.From(err).Cause)
		case cancelRequested:
			stop(errCancelled)
		case a.holdsUpOthers(ctx):
			stop(errTooSlow)
		}
		wasFailing = err != nil
	}
}

func (a *attempt) hasNews() bool {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	return a.news != nil
}

// holdsUpOthers reports whether a job in the quick lane has proven slow, while others wait for that lane.
func (a *attempt) holdsUpOthers(ctx context.Context) bool {
	if a.claimed.Lane != store.Quick || time.Since(a.start) < quickHeartbeats*a.service.config.Heartbeat {
		return false
	}
	if a.service.quickBusy.Load() < int64(a.service.config.Workers) {
		return false
	}
	depth, err := a.service.store.Depth(ctx)
	return err == nil && depth.QueuedQuick > 0
}

// report writes the news, or a bare heartbeat if there is none or it cannot be written.
func (a *attempt) report(ctx context.Context) (cancelRequested bool, err error) {
	a.mutex.Lock()
	news, t, savedRuns := a.news, a.task, a.savedRuns
	a.mutex.Unlock()
	if news == nil {
		return a.beat(ctx)
	}
	stopBeating := a.keepBeating(ctx)
	defer stopBeating()
	report, err := reportOf(t, news, savedRuns)
	if err == nil {
		cancelRequested, err = a.service.store.Report(ctx, a.claimed, report)
	}
	if err != nil {
		cancelRequested, _ = a.beat(ctx) // The first error is the one that tells.
		return cancelRequested, err
	}
	a.service.changes.send(a.claimed.JobID)
	a.markWritten(news)
	return cancelRequested, nil
}

// beat writes a heartbeat without news.
func (a *attempt) beat(ctx context.Context) (cancelRequested bool, err error) {
	return a.service.store.Report(ctx, a.claimed, store.Report{})
}

// markWritten drops news that has been written. The solver may have left more meanwhile, and that stays.
func (a *attempt) markWritten(news *task.Update) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if news.Finished != nil {
		a.savedRuns = news.Finished.Runs
	}
	if a.news.Live == news.Live {
		a.news.Live = nil
	}
	if a.news.Finished == news.Finished {
		a.news.Finished = nil
	}
	if a.news == news {
		a.news = nil
	}
}
