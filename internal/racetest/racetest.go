// Package racetest lets tests make way for the race detector, under which computing takes ten times as long.
package racetest

import (
	"runtime/debug"
	"slices"
	"testing"
)

// IsOn reports whether the race detector is built in.
func IsOn() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

// Skip skips a test under the race detector. It is for a slow test whose goroutines quicker tests also run.
func Skip(t *testing.T) {
	t.Helper()
	if IsOn() {
		t.Skip("too slow under the race detector")
	}
}
