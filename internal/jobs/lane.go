package jobs

import (
	"time"

	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/solver"
)

// A job takes the quick lane if its time limit or its forecast work is within quickTime. One that proves slow moves to
// the long lane.
const quickTime = 10 * time.Second

func (t *Task) lane(forecast *solver.Forecast) store.Lane {
	if min(forecast.Work+forecast.OptionalWork, t.Options.timeLimit(t.limits)) <= quickTime {
		return store.Quick
	}
	return store.Long
}
