//go:build !linux

package web

import "math"

func processCap() uint64 { return math.MaxUint64 }
