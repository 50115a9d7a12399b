package webtest

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// Python returns an interpreter that has numpy, requests and POT.
// Without one the test is skipped, which in CI is a failure.
func Python(t *testing.T) string {
	t.Helper()
	const probe = "import importlib.util as u; assert all(map(u.find_spec, ['numpy', 'requests', 'ot']))"
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.CommandContext(t.Context(), python, "-c", probe).Run() == nil {
			return python
		}
	}
	skipOutsideCI(t, "no Python has numpy, requests and POT")
	return ""
}

// R is Python, for an R that has httr and jsonlite.
func R(t *testing.T) string {
	t.Helper()
	if exec.CommandContext(t.Context(), "Rscript", "-e", "library(httr); library(jsonlite)").Run() != nil {
		skipOutsideCI(t, "no R has httr and jsonlite")
	}
	return "Rscript"
}

// Shell is Python, for a POSIX shell that finds curl.
func Shell(t *testing.T) string {
	t.Helper()
	if exec.CommandContext(t.Context(), "sh", "-c", "curl --version").Run() != nil {
		skipOutsideCI(t, "no shell finds curl")
	}
	return "sh"
}

func skipOutsideCI(t *testing.T, reason string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatal(reason)
	}
	t.Skip(reason)
}

// RunScript gives a script to an interpreter on its standard input, and fails the test unless that succeeds.
func RunScript(t *testing.T, interpreter, script string) {
	t.Helper()
	Output(t, interpreter, script)
}

// Output is RunScript, and returns what the script printed.
func Output(t *testing.T, interpreter, script string) string {
	t.Helper()
	var complaints strings.Builder
	command := exec.CommandContext(t.Context(), interpreter, "-")
	command.Stdin = strings.NewReader(script + "\n")
	command.Stderr = &complaints
	// The scripts are too short to gain from threads or from R's compiler, and both take time to start.
	command.Env = append(os.Environ(), "LC_ALL=C.UTF-8", "OPENBLAS_NUM_THREADS=1", "R_ENABLE_JIT=0")
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%v: %s%s\n%s", err, output, &complaints, script)
	}
	return string(output)
}
