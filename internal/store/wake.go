package store

import (
	"context"
	"database/sql"
	"fmt"

	"github.com/riverqueue/river/riverdriver"
)

// wakingDriver tells River of this process's new entries at once. River's own SQLite listener reads a table
// every 50 ms, which is longer than a small job takes. Other processes find the entries by polling.
type wakingDriver struct {
	riverdriver.Driver[*sql.Tx]
	quick, long chan struct{}
}

func newWakingDriver(driver riverdriver.Driver[*sql.Tx]) *wakingDriver {
	return &wakingDriver{Driver: driver, quick: make(chan struct{}, 1), long: make(chan struct{}, 1)}
}

func (d *wakingDriver) wake(lane Lane) {
	signal := d.long
	if lane == Quick {
		signal = d.quick
	}
	select {
	case signal <- struct{}{}:
	default:
	}
}

// SupportsListenNotify is false so that River writes no notifications, which nobody would read or delete.
func (*wakingDriver) SupportsListenNotify() bool { return false }

func (d *wakingDriver) GetListener(params *riverdriver.GetListenenerParams) riverdriver.Listener {
	return wakingListener{Listener: d.Driver.GetListener(params), driver: d}
}

type wakingListener struct {
	riverdriver.Listener
	driver *wakingDriver
}

func (l wakingListener) WaitForNotification(ctx context.Context) (*riverdriver.Notification, error) {
	var lane Lane
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case <-l.driver.quick:
		lane = Quick
	case <-l.driver.long:
		lane = Long
	}
	return &riverdriver.Notification{Topic: "river_insert", Payload: fmt.Sprintf(`{"queue": %q}`, lane)}, nil
}
