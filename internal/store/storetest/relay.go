package storetest

import (
	"context"
	"net"
	"net/url"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// Relay stands between the program and PostgreSQL, as a link that can be slow, silent or cut.
type Relay struct {
	// Database is the one behind the relay, as it is reached through it.
	Database
	// Rate, if set, is the bytes a second that all connections together carry to the database.
	Rate atomic.Int64
	// Silent holds everything back, and leaves the connections open.
	Silent atomic.Bool

	mutex sync.Mutex
	up    context.Context
	cut   context.CancelFunc
	// sending is held by the connection whose turn it is on a slow link.
	sending sync.Mutex
}

// NewRelay returns a relay that carries everything at once, until the test ends.
func NewRelay(t testing.TB, database Database) *Relay {
	t.Helper()
	address, err := url.Parse(database.URL)
	if err != nil {
		t.Fatal(err)
	}
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	r := new(Relay)
	target := address.Host
	r.Restore()
	t.Cleanup(func() {
		listener.Close()
		r.Cut()
	})
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go r.carry(client, target)
		}
	}()
	address.Host = listener.Addr().String()
	r.URL = address.String()
	return r
}

// Cut closes every connection and refuses new ones, as a database that restarts does.
func (r *Relay) Cut() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.cut()
}

// Restore undoes Cut.
func (r *Relay) Restore() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.up, r.cut = context.WithCancel(context.Background())
}

func (r *Relay) carry(client net.Conn, target string) {
	defer client.Close()
	r.mutex.Lock()
	up := r.up
	r.mutex.Unlock()
	server, err := new(net.Dialer).DialContext(up, "tcp", target)
	if err != nil {
		return
	}
	stopWatching := context.AfterFunc(up, func() { server.Close() })
	defer stopWatching()
	go func() {
		defer server.Close()
		r.forward(up, server, client, &r.Rate)
	}()
	r.forward(up, client, server, new(atomic.Int64))
}

func (r *Relay) forward(up context.Context, to, from net.Conn, rate *atomic.Int64) {
	packet := make([]byte, 16<<10)
	for {
		n, err := from.Read(packet)
		for r.Silent.Load() && up.Err() == nil {
			time.Sleep(10 * time.Millisecond)
		}
		if rate := rate.Load(); rate > 0 {
			r.sending.Lock()
			time.Sleep(time.Duration(n) * time.Second / time.Duration(rate))
			r.sending.Unlock()
		}
		_, writeErr := to.Write(packet[:n])
		if err != nil || writeErr != nil {
			return
		}
	}
}
