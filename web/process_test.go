//go:build unix

package web_test

import (
	"fmt"
	"os"
	"os/exec"
	"slices"
	"syscall"
	"testing"

	"github.com/barycenter/barycenter/web"
	"github.com/barycenter/barycenter/web/webtest"
)

// asProgram, in the environment, makes the test binary the program itself.
const asProgram = "WEB_TEST_AS_PROGRAM"

// dataLimit, in the environment, caps its memory at so many bytes, as ulimit -d does.
const dataLimit = "WEB_TEST_DATA_LIMIT"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		var limit syscall.Rlimit
		if _, err := fmt.Sscan(os.Getenv(dataLimit), &limit.Cur); err == nil {
			limit.Max = limit.Cur
			must(0, syscall.Setrlimit(syscall.RLIMIT_DATA, &limit))
		}
		os.Exit(web.Main())
	}
	m.Run()
}

// process is the program in a process of its own.
type process struct {
	webtest.Client
	log     *webtest.Log
	command *exec.Cmd
	exited  chan struct{}
}

func spawn(t testing.TB, environment []string, args ...string) *process {
	t.Helper()
	p := &process{
		log:     webtest.NewLog(),
		command: exec.CommandContext(t.Context(), os.Args[0], args...),
		exited:  make(chan struct{}),
	}
	// The program collects its garbage as it does for a user, whatever make test has set.
	own := []string{asProgram + "=1", "BARYCENTER_ADDR=127.0.0.1:0", "GOGC=100"}
	p.command.Env = slices.Concat(os.Environ(), environment, own)
	p.command.Stderr = p.log
	if err := p.command.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = p.command.Wait()
		close(p.exited)
	}()
	t.Cleanup(func() { <-p.exited })
	p.Client = webtest.Client{T: t, URL: p.log.AwaitReady(t, p.exited)}
	return p
}

func (p *process) signal(signal syscall.Signal) {
	p.T.Helper()
	if err := p.command.Process.Signal(signal); err != nil {
		p.T.Fatalf("%v; its log:\n%s", err, p.log)
	}
}

// end returns the exit code.
func (p *process) end(signal syscall.Signal) int {
	p.T.Helper()
	p.signal(signal)
	<-p.exited
	return p.command.ProcessState.ExitCode()
}
