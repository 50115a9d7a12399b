package webtest

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// Python returns an interpreter that has numpy, requests and POT. Without one the test is skipped, which in CI is a failure.
func Python(t *testing.T) string {
	t.Helper()
	const probe = "import importlib.util as u; assert all(map(u.find_spec, ['numpy', 'requests', 'ot']))"
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.CommandContext(t.Context(), python, "-c", probe).Run() == nil {
			return python
		}
	}
	if os.Getenv("CI") != "" {
		t.Fatal("no Python has numpy, requests and POT")
	}
	t.Skip("no Python has numpy, requests and POT")
	return ""
}

// RunScript gives a script to an interpreter on its standard input, and fails the test unless that succeeds.
func RunScript(t *testing.T, interpreter, script string) {
	t.Helper()
	command := exec.CommandContext(t.Context(), interpreter, "-")
	command.Stdin = strings.NewReader(script)
	if output, err := command.CombinedOutput(); err != nil {
		t.Errorf("%v: %s\n%s", err, output, script)
	}
}
