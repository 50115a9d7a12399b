package jobs

import (
	"time"

	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
)

// A job takes the quick lane if its time limit or its forecast work is within quickTime. One that proves slow moves to
// the long lane.
const quickTime = 10 * time.Second

func laneOf(t *task.Task, forecast *solver.Forecast) store.Lane {
	if min(forecast.Work+forecast.OptionalWork, t.TimeLimit()) <= quickTime {
		return store.Quick
	}
	return store.Long
}
